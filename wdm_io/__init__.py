"""Files in and out: networks, services and the plan folder."""

from wdm_algos.moved import keep_old_imports

keep_old_imports()
