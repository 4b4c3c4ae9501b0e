"""What can go wrong, by what the caller can do about it."""


class BirookError(Exception):
    """A call or a job failed."""


class InputError(BirookError):
    """The problem, a setting or the job's number is wrong."""


class AccessError(BirookError):
    """The access file is missing or damaged, or its token may not do this."""


class UnavailableError(BirookError):
    """The coordinator does not answer. Its jobs are safe, and the call can be made again."""
