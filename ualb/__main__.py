"""The `ualb` command."""


def main() -> None:
    from ualb.cli.app import run_app

    run_app()


if __name__ == "__main__":
    main()
