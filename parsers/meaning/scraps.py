"""Text that was copied from a PDF in drawing order: its tables are scraps, one cell to a line and in no order."""

from parsers.document import Block, Table, lines_in, parts
from parsers.model import Notice, Problem, Reason

_LEAST_LOOSE = 8
"""A few amounts that stand alone are asked about one by one."""


def set_scraps_aside(notice: Notice, blocks: list[Block]) -> list[Block]:
    """If its table fell apart, the notice gets that one problem. Returns the blocks that still mean something."""
    doubted = {stray.spot for stray in notice.strays if stray.reason.is_doubt}
    alone = [line for line in lines_in(blocks) if line.spot in doubted and line.said.is_value and not line.spot.box]
    if len(alone) < _LEAST_LOOSE:
        return blocks
    whole = [block for block in blocks if not _is_scrap(block)]
    scraps = {piece.spot for piece in parts(blocks)} - {piece.spot for piece in parts(whole)}
    loose = [stray for stray in notice.strays if stray.reason.is_doubt and stray.spot in scraps]
    for stray in loose:
        stray.reason = Reason.SCRAP
    notice.problems = [problem for problem in notice.problems if problem.code != "missing_figures"]
    notice.problems.append(Problem("warning", "table_fell_apart", {"count": str(len(loose))}))
    return whole


def _is_scrap(block: Block) -> bool:
    """A sentence, a note, or an amount with unknown words of its own may still change the price, and is none."""
    if isinstance(block, Table):
        return all(cell.said.is_value for cell in block.cells if cell.text)
    text = block.said
    return text.is_value or not (text.is_sentence or text.is_note or (text.has_money and text.rest))
