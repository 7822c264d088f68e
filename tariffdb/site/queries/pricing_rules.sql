-- Pricing rules
-- The rules in force today on termination, mileage, credits and the rest, with the words that state them.
SELECT tariff, service, kind, citation, text, parameters, source_file, source_page, source_line
FROM rule_index
WHERE coalesce(superseded, 0) = 0
  AND (effective_from IS NULL OR effective_from <= date('now'))
  AND (effective_to IS NULL OR effective_to > date('now'))
  AND instr(kind, lower(:kind)) AND (:tariff = '' OR tariff = :tariff)
ORDER BY tariff, kind
