-- Term savings
-- Each term rate beside the month-to-month rate of the same element, the largest saving first. Doubtful rates are left out.
WITH monthly AS MATERIALIZED (
  SELECT *, (SELECT group_concat(text, ', ') FROM qualifier WHERE qualifier.rate_id = current_rates.rate_id) AS qualifiers
  FROM current_rates
  WHERE kind = 'recurring' AND amount > 0 AND term_min IS NOT NULL AND status <> 'review' AND (:tariff = '' OR tariff = :tariff)
)
SELECT term.tariff, term.element, term.qualifiers, term.usocs, term.term_min, term.term_max,
       open.amount AS month_to_month_amount, term.amount,
       round(100 * (open.amount - term.amount) / open.amount, 1) AS percent_saved,
       term.status, term.closed_to_new, term.citation, term.rate_id
FROM monthly AS term
JOIN monthly AS open
  ON open.element_id = term.element_id AND open.term_max = 0
 AND open.qualifiers IS term.qualifiers AND open.position IS term.position
WHERE term.term_min > 0
ORDER BY percent_saved DESC
