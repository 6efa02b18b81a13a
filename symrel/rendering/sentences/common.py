"""Sentences that any kind of system may need."""

SENTENCES = {
    "blank": "",
    "text": "{text}",
    "abridged": "Dots stand for what is too long to print here. The JSON output has every term.",
    "heading.identical": "Identical units",
    "heading.related": "A special case",
    "heading.values_case": "The case at hand",
    "heading.numbers": "Numbers",
    "heading.too_large": "{names}",
    "heading.reliability": "Reliability",
    "heading.mean_time": "Mean time to failure",
    "heading.steady_availability": "Availability in the steady state",
    "stated.related": "With {given}, the same steps give[, for {conditions},]",
    "stated.special_case": "*Special case.* If {case}, the formula above would divide by zero. The same steps then "
    "give[, for {conditions},]",
    "stated.by_values": "The given values have {given}, a case that needs its own formula. The same steps give[, for "
    "{conditions},]",
    "stated.many_cases": "Where one of these conditions fails, the formula would divide by zero, and that case must be "
    "derived with the rates set equal from the start.",
    "stated.where": "where",
    "stated.nested": "This rests on {count} named quantities, which are left out here.",
    "numbers.from_start": "We work with numbers throughout: {given}[, with the {unit} as the unit of time].",
    "numbers.given": "Take {given}[, with the {unit} as the unit of time].",
    "numbers.as_given": "We evaluate at the given values[, with the {unit} as the unit of time].",
    "numbers.names": "These give {names}.",
    "numbers.results": "Then",
    "numbers.table": "The table gives the values at each time.",
    "numbers.left_out": "The other {count} {count?value is|values are} in the JSON output.",
    "numbers.missing": "There are no numerical results, because {symbols} {symbols?has|have} no value.",
    "checked.formulas": "*Checked.* At random values of the symbols, {checks}, to {digits} digits.",
    "checked.numbers": "*Checked.* By a separate computation, {checks}, to {digits} digits.",
    "checked.no_formula": "With no formula to compare, {names} {names?has|have} one route only, in interval "
    "arithmetic.",
    "route.exponential": "{names} {names?agrees|agree} with the matrix exponential of the rates",
    "route.linear": "{names} {names?agrees|agree} with a numerical solution of the linear equations",
}
