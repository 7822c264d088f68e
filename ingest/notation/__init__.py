"""How tariffs write amounts, dates, marks, terms and charges: functions of a string alone."""
