"""An answer, with the forms that it can take."""

from stacy_neo.model.answer import Choices


class Answer(Choices):
    """The routes that answer a query, least detour first. It acts as a list of them."""
