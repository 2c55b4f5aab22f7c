"""`python -m replicert` is the `replicert` command."""

from replicert.cli.main import main

if __name__ == "__main__":
    main()
