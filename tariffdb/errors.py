"""The error that tariffdb raises when it will not do what was asked."""


class Refusal(Exception):
    """Its message names the cause and the way out, and is fit to show to a user."""
