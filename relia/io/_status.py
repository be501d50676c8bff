"""Read a column that says which units failed, however it was typed."""

import re
import unicodedata

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relia._errors import DataError, listing, warn
from relia.io._table import Column

_FAILED = frozenset(
    """1 1.0 true t yes y failed failure fail broken exact
    verdadero verdadeiro v si sim fallo falla fallado falha falhou""".split()  # noqa: SIM905
)
_RUNNING = frozenset(
    """0 0.0 false no n censored c suspended suspension running survived runout right
    falso nao censurado censura suspendido suspenso""".split()  # noqa: SIM905
)
_NAMES_FOR_SURVIVAL = re.compile(r"cens|suspen|surviv|running|alive", re.IGNORECASE)


def failures(status: Column) -> NDArray[np.bool_]:
    """True where the unit failed, False where it was still running."""
    if _NAMES_FOR_SURVIVAL.search(status.name):
        warn(
            f"Column {status.name!r} is used as failed=, so 1, true and yes mean that the unit "
            "FAILED. If they mean that it was still running, invert the column; if not, rename it."
        )
    codes, typed = pd.factorize(status.cells)
    words = [_plain(word) for word in typed]
    if codes.min() < 0 or "" in words:
        status.refuse_blanks(status.blanks())

    meaning = dict.fromkeys(_FAILED, True) | dict.fromkeys(_RUNNING, False)
    meaning |= _letters_f_and_s(set(words), status.name)
    unknown = np.array([word not in meaning for word in words])
    if unknown.any():
        status.refuse(
            unknown[codes],
            f"a status that is not understood ({listing(repr(str(w)) for w in typed[unknown])})",
            "Write 1 for a failure and 0 for a unit that is still running; F/S, failed/censored, "
            "yes/no and true/false also work. For inspection data, use upper= instead.",
        )
    if "s" in words and len(set(words)) > 1 and not any(meaning[word] for word in words):
        warn(f"In column {status.name!r}, S is read as suspended, so no unit has failed.")
    failed: NDArray[np.bool_] = np.array([meaning[word] for word in words])[codes]
    return failed


def _plain(word: object) -> str:
    letters = unicodedata.normalize("NFKD", str(word).strip().casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _letters_f_and_s(words: set[str], name: str) -> dict[str, bool]:
    """F is failed or false, and S is suspended or sí. The other words in the column decide."""
    letters = words & {"f", "s"}
    if not letters:
        return {}
    as_answers = bool(words & {"t", "v", "true", "n", "no", "nao"})
    if letters == {"f", "s"}:
        if as_answers:
            raise DataError(
                f"Column {name!r} mixes F and S with yes/no or true/false, so the letters are "
                "ambiguous. Write 1 for a failure and 0 for a unit that is still running."
            )
        return {"f": True, "s": False}
    if letters == {"f"} and words & {"t", "v", "true"}:
        return {"f": False}
    if letters == {"s"} and words & {"n", "no", "nao"}:
        return {"s": True}
    if len(words) == 1:
        reading = (
            "F is read as failed, not as false"
            if "f" in words
            else ("S is read as suspended, not as sí or sim")
        )
        warn(f"Column {name!r} holds one letter only. {reading}. Write 1 or 0 to settle it.")
    return {"f": True, "s": False}
