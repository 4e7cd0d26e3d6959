"""Puts a file's questions to the user of the command."""

import sys

from hgsa_client.errors.questions import QuestionsError
from hgsa_client.text.pasting import command_line


def asked(error: QuestionsError) -> str:
    """Ends with a command to paste, if a guess at the columns has been tried and reads the file."""
    lines = [str(error)]
    if len(error.questions) > 1:
        lines.insert(0, f"{len(error.questions):,} things need an answer before there is a plan.")
    if error.guess:
        lines.append("Check this guess, with which the file can be read:")
        lines.append(command_line(["hgsa", *sys.argv[1:], *error.guess.flags]))
    elif any(question.answers for question in error.questions):
        lines.append(
            "Correct the file, or add a flag. --save-mapping FILE keeps the flags for next time."
        )
    return "\n".join(lines)
