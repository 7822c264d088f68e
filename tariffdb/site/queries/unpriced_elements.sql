-- Priced case by case
-- Today's rates for which the tariff prints ICB or refers elsewhere, so that the carrier must be asked.
SELECT tariff, service, element, usocs, kind, printed, status, closed_to_new, citation, rate_id
FROM current_rates
WHERE no_figure IN ('icb', 'see_note') AND (:tariff = '' OR tariff = :tariff)
ORDER BY id
