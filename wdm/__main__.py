"""`python -m wdm`, and the `wdm` script."""

import sys

from wdm_algos.errors import InputError
from wdm_io.raw.hidden_packages import check_not_hidden

_BAD_INPUT = 2  # as in converters.status, which is out of reach when this is needed


def main() -> int:
    try:
        check_not_hidden("converters")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return _BAD_INPUT
    from converters import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
