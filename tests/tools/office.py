"""Sets a notice's markup as a workbook or a Word file."""

import io

import docx
import openpyxl
from openpyxl.styles import Border, Font, Side

from tests.tools.typeset import BODY, SIZES, blocks, marked

THIN = Side("thin")


def saved(document):
    document.save(data := io.BytesIO())
    return data.getvalue()


def as_xlsx(markup, width=1, merge=True):
    """Each column is `width` of the sheet's. Without `merge`, only borders show how far a cell reaches."""
    workbook, top = openpyxl.Workbook(), 1
    sheet = workbook.active
    for block in blocks(markup):
        if block == "===":
            continue
        if not isinstance(block, list):
            mark, line = marked(block)
            for index, text in enumerate(line.split("|")):
                cell = sheet.cell(top, 1 + index * width, text.strip())
                cell.font, cell.data_type = Font(size=SIZES.get(mark, BODY)), "s"
            top += 1
            continue
        for cell in block:
            rows = range(top + cell.row, top + cell.row + cell.rows)
            columns = range(1 + cell.column * width, 1 + (cell.column + cell.columns) * width)
            sheet.cell(rows[0], columns[0], cell.text).data_type = "s"
            for row in rows:
                for column in columns:
                    edges = column == columns[0], column == columns[-1], row == rows[0], row == rows[-1]
                    sheet.cell(row, column).border = Border(*(THIN if edge else None for edge in edges))
            if merge:
                sheet.merge_cells(None, rows[0], columns[0], rows[-1], columns[-1])
        top += max(cell.row + cell.rows for cell in block) + 1
    return saved(workbook)


def as_docx(markup):
    document = docx.Document()
    for block in blocks(markup):
        if isinstance(block, list):
            table = document.add_table(max(c.row + c.rows for c in block), max(c.column + c.columns for c in block))
            grid = [row.cells for row in table.rows]
            for cell in block:
                first = grid[cell.row][cell.column]
                first.text = cell.text
                if cell.rows * cell.columns > 1:
                    first.merge(grid[cell.row + cell.rows - 1][cell.column + cell.columns - 1])
        elif block != "===":
            mark, line = marked(block)
            document.add_paragraph(line.replace("|", ""), f"Heading {mark.count('#')}" if mark in SIZES else None)
    return saved(document)
