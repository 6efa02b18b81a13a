"""Packs a document into frames, by estimated height, and each frame into steps that appear one after another."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from symrel.rendering.composing import words_width
from symrel.rendering.document import Block, Display, Document, Exhibit, Formula, Heading, Inline, Paragraph
from symrel.rendering.printing.widths import height

# In ems of the slides' 10-point type, on a page of 16 by 9 centimetres.
ROOM = 38.5
HEIGHT = 20.5
CM_PER_EM = 0.351
LINE = 1.3


@dataclass(frozen=True)
class Frame:
    title: Sequence[Inline]
    steps: list[list[Block]]


def _formula_height(formula: Formula) -> float:
    rows = (
        max(map(height, [*(node for _, node in row.pieces), *([row.left] if row.left else [])])) + 0.45
        for row in formula.rows
    )
    return (sum(rows) + 0.8 * formula.boxed) * formula.scale


def _height(block: Block) -> float:
    if isinstance(block, Paragraph | Heading):
        return LINE * math.ceil(words_width(block.words) / (0.97 * ROOM)) + 0.6
    if isinstance(block, Display):
        return sum(map(_formula_height, block.formulas)) + 1.2
    drawing = block.drawing.height / CM_PER_EM if block.drawing else 0
    rows = block.table.rows if block.table else []
    lines = sum(
        math.ceil(max(map(words_width, row)) / (ROOM * block.table.wrap))
        if block.table and "p" in block.table.columns
        else 1
        for row in rows
    )
    return max(drawing, LINE * lines + 2.6 * bool(rows)) + 1.8


def _fitted(block: Block) -> Iterator[Block]:
    """The block in parts of which each fits a frame, with room for the sentence before it."""
    most = HEIGHT - 4.5
    if isinstance(block, Paragraph) and _height(block) > most:
        words = [
            part
            for word in block.words
            for part in ([f"{w} " for w in word.split()] if isinstance(word, str) else [word])
        ]
        halves = [words[: len(words) // 2], words[len(words) // 2 :]]
        yield from (part for half in halves for part in _fitted(Paragraph(half))) if len(words) > 1 else [block]
    elif isinstance(block, Display) and _height(block) > most:
        half = len(block.formulas) // 2
        if half:
            yield from (
                part
                for formulas in (block.formulas[:half], block.formulas[half:])
                for part in _fitted(Display(formulas))
            )
        else:
            yield Display(
                [replace(block.formulas[0], scale=int(95 * block.formulas[0].scale * most / _height(block)) / 100)]
            )
    elif (
        isinstance(block, Exhibit)
        and block.drawing
        and block.table
        and (not block.side_by_side or _height(block) > most)
    ):
        yield from (*_fitted(Exhibit(block.drawing)), *_fitted(Exhibit(table=block.table)))
    elif isinstance(block, Exhibit) and block.drawing and _height(block) > most + 2:
        yield replace(
            block,
            drawing=replace(block.drawing, scale=int(100 * block.drawing.scale * most / _height(block) * 1.1) / 100),
        )
    elif (
        isinstance(block, Exhibit)
        and block.table
        and _height(block) > most + 2
        and (half := len(block.table.rows) // 2)
    ):
        yield from (
            part
            for rows in (block.table.rows[:half], block.table.rows[half:])
            for part in _fitted(Exhibit(table=replace(block.table, rows=rows)))
        )
    else:
        yield block


def frames_of(document: Document) -> list[Frame]:
    frames: list[Frame] = []
    for section in document.sections:
        title, used = section.title, HEIGHT
        for step in _steps([part for block in section.blocks for part in _fitted(block)]):
            if isinstance(step[0], Heading):
                title, used = step[0].words, HEIGHT
                continue
            needed = sum(map(_height, step))
            for part in [step] if needed <= HEIGHT else [[block] for block in step]:
                if used + sum(map(_height, part)) > HEIGHT:
                    frames.append(Frame(title, []))
                    used = 0
                frames[-1].steps.append(part)
                used += sum(map(_height, part))
    return frames


def _steps(blocks: list[Block]) -> Iterator[list[Block]]:
    """A sentence stays with what it leads up to."""
    while blocks:
        count = (
            2
            if isinstance(blocks[0], Paragraph) and len(blocks) > 1 and isinstance(blocks[1], Display | Exhibit)
            else 1
        )
        yield blocks[:count]
        blocks = blocks[count:]
