"""Footnotes, references and amounts that lead nowhere."""

from expectations.checks import Check
from expectations.suites.sql import place, same_line, still_printed

CHECKS = [
    Check(
        "uncited_footnote",
        "warning",
        "Something bears the mark of every footnote.",
        table="footnote",
        query=f"""
            SELECT {place("f")}, f.text AS cause,
                'Nothing bears the mark of footnote ' || f.marker || ': "'
                || SUBSTR(f.text, 1, 200) || '"' AS message
            FROM batch AS f
            WHERE f.cited = 0 AND {still_printed("f")}
                AND NOT EXISTS (
                    SELECT 1 FROM rate_footnote_link AS link JOIN rate USING (rate_id)
                    WHERE link.footnote_id = f.id AND rate.document_id <> f.document_id)""",
    ),
    Check(
        "dangling_reference",
        "warning",
        "A reference into a section that is held leads to a paragraph.",
        table="cross_reference",
        query=f"""
            SELECT {place("x")}, x.target AS cause,
                'The reference to "' || x.target || '" leads to no paragraph that is held.' AS message
            FROM batch AS x
            WHERE x.state = 'missing' AND {still_printed("x")} AND NOT EXISTS (
                SELECT 1 FROM paragraph AS p
                WHERE p.tariff_id = x.tariff_id AND p.document_id <> x.document_id
                    AND REPLACE(REPLACE(p.citation, '(', ''), ')', '') = REPLACE(REPLACE(x.target, '(', ''), ')', ''))
            GROUP BY x.target, x.document_id, x.source_page, x.source_line""",
    ),
    Check(
        "unreported_amount",
        "warning",
        "Every money-like token is a rate, a known figure, or has a finding on its line.",
        table="figure",
        query=f"""
            SELECT {place("g")}, '"' || g.printed || '" looks like money, but nothing says what it is for.' AS message
            FROM batch AS g LEFT JOIN finding AS f ON {same_line("f", "g")} AND f.raised_by = 'parser'
            WHERE g.role = 'unaccounted' AND {still_printed("g")} AND f.id IS NULL""",
    ),
]
