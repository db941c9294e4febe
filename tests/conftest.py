import gc
import signal

from hypothesis import HealthCheck, settings

# A shell starts background jobs with SIGINT ignored, and Python and its children keep that. The
# tests of Ctrl-C need what a terminal gives.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

gc.set_threshold(100_000)  # as the command does: Numba and Pyomo keep a great many objects

# Seeded, so that a failure repeats; no deadline, as a first call may compile.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
