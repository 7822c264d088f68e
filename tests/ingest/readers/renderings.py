"""One invented table in each format. A table is rows of a label, a monthly rate, a one-time charge and a code."""

from functools import partial
from html import escape

from tests.ingest.readers.invented import docx, pdf

TITLE = "4.1 Private Line Service"
HEADINGS = ("Rate Element", "Monthly Rate", "Nonrecurring Charge", "USOC")


def aligned(rows, fill=" "):
    lines = ["{:<44}{:>14}{:>24}   {}".format(*HEADINGS)]
    lines += [f"{label + ' ':{fill}<44}{monthly:>14}{once:>24}   {code}" for label, monthly, once, code in rows]
    return "\n".join([TITLE, "", *lines, ""]).encode()


def tabbed(rows):
    return "\n".join([TITLE, "", *map("\t".join, [HEADINGS, *rows]), ""]).encode()


def markdown(rows):
    lines = (f"| {' | '.join(row)} |" for row in [HEADINGS, ["---"] * 4, *rows])
    return "\n".join([f"## {TITLE}", "", *lines, ""]).encode()


def html(rows):
    body = "".join("<tr>" + "".join(f"<td>{escape(text)}</td>" for text in row) for row in [HEADINGS, *rows])
    return f"<html><h2>{TITLE}</h2><table>{body}</table></html>".encode()


def word(rows):
    def paragraph(text):
        return f"<w:p><w:r><w:t>{escape(text)}</w:t></w:r></w:p>"

    body = "".join(
        f"<w:tr>{''.join(f'<w:tc>{paragraph(text)}</w:tc>' for text in row)}</w:tr>" for row in [HEADINGS, *rows]
    )
    return docx(f"{paragraph(TITLE)}<w:tbl>{body}</w:tbl>")


def printed(rows, ruled=False, rotation=0, sideways=False):
    def draw(canvas):
        if sideways:
            canvas.translate(792, 0)
            canvas.rotate(90)
        canvas.setPageRotation(rotation)
        canvas.drawString(72, 700, TITLE)
        for at, (label, monthly, once, code) in enumerate([HEADINGS, *rows]):
            y = 670 - 16 * at
            canvas.drawString(76, y, label)
            canvas.drawRightString(366, y, monthly)
            canvas.drawRightString(476, y, once)
            canvas.drawString(490, y, code)
        if ruled:
            canvas.grid([72, 290, 370, 480, 540], [682 - 16 * at for at in range(len(rows) + 2)])

    return pdf(draw, size=(792, 792))


RENDERINGS = {
    "aligned": aligned,
    "dot-leaders": partial(aligned, fill="."),
    "tabs": tabbed,
    "markdown": markdown,
    "html": html,
    "docx": word,
    "pdf-borderless": printed,
    "pdf-ruled": partial(printed, ruled=True),
    "pdf-rotated": partial(printed, rotation=90),
    "pdf-sideways": partial(printed, ruled=True, sideways=True),
}
