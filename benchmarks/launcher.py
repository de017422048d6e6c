"""Runs a command and writes down its cost: launcher.py FIGURES SECONDS COMMAND..."""

import os
import signal
import sys
import time

figures, limit, *command = sys.argv[1:]
start = time.perf_counter()
child = os.posix_spawnp(command[0], command, os.environ)
signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
signal.setitimer(signal.ITIMER_REAL, float(limit))
_, status, usage = os.wait4(child, 0)
wall = time.perf_counter() - start
if wall >= float(limit):
    sys.exit(124)  # as timeout(1) does
megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
with open(figures, "w") as stream:
    print(wall, usage.ru_utime + usage.ru_stime, megabytes, file=stream)
sys.exit(os.waitstatus_to_exitcode(status))
