"""Sentences for users, and the error that carries one."""

from typing import Any, Self


class Message(str):
    """An English sentence that remembers its template, so that it can be translated when shown.

    The template must be a string literal: the test for missing translations finds it in the source.
    A value may itself be a `Message`. Users' own text goes in as a value, never into the template.

    >>> Message("The water runs dry at {time}.", time="14:05")
    'The water runs dry at 14:05.'
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        message = super().__new__(cls, template.format(**values))
        message.template = template
        message.values = values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values


class InputError(ValueError):
    """Bad input. The message names the cause and the cure, and is fit to show as it is."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message
