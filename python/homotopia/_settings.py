"""The limits and the resources of all work."""

from dataclasses import dataclass


@dataclass(slots=True)
class Settings:
    """The type of `homotopia.settings`. A limit that is None is that of the command."""

    max_memory: int | None = None
    """In megabytes. The default is two thirds of the memory that is free."""
    max_order: int | None = None
    max_digits: int | None = None
    max_exponent: int | None = None
    max_nesting: int | None = None
    max_file_size: int | None = None
    threads: int | None = None
    """The default is one for each core."""
    progress: bool | None = None
    """Whether long work shows its progress. The default is to show it in a terminal and in a notebook."""


settings = Settings()
