"""The `ualb` command."""

import gc


def main() -> None:
    # Imports and compilation make millions of objects that last. The collector would go through them again and again,
    # and once more at the end.
    gc.set_threshold(200_000)
    from ualb.cli.app import run_app

    try:
        run_app()
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
