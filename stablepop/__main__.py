"""`python -m stablepop` is the same as the `stablepop` command."""

from stablepop._course.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
