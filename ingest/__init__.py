"""One tariff file in, one Document out. Nothing here touches a database."""
