"""An answer, with the forms that it can take."""

from typing import Any

from stacy_neo.model.answer import Choices


class Answer(Choices):
    """The routes that answer a query, least detour first. It acts as a list of them."""

    def __str__(self) -> str:
        from stacy_neo.output.table import answer_table

        return answer_table(self)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for `json.dumps`: what `--format json` prints."""
        from stacy_neo.output.json import answer_dict

        return answer_dict(self)
