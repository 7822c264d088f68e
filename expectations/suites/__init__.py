"""Every expectation, by suite."""

from expectations.suites import integrity, prices, raised, text

CHECKS = {
    "integrity": integrity.CHECKS,
    "prices": prices.CHECKS,
    "text": text.CHECKS,
    "reading": raised.BY_THE_PARSERS,
    "history": raised.BY_THE_HISTORY,
}
