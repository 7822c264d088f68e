"""What sentences say: prices, dates, availability, references and rules."""
