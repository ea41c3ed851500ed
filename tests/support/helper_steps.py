"""Steps that a helper process can import."""

import os
import time
import warnings


def where(job):
    time.sleep(0.05)
    print("not an answer")
    return job, os.getpid()


def only_in(process, fault):
    if os.getpid() != process:
        fault(3)
    return "done here"


def refuse(job):
    raise ValueError(f"{job} in {os.getpid()}")


def warn(text):
    warnings.warn(text, RuntimeWarning, stacklevel=1)
    return os.getpid()
