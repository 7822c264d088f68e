"""A picture of a page into words.

Tesseract is good at a line of letters and poor at everything else on a rate sheet. So the page is taken apart here,
into rulings, dot leaders, footnote marks and phrases, and tesseract is shown one phrase at a time.
"""
