"""One process of a Dask cluster on 127.0.0.1: a scheduler, or with its address a worker. It prints its address."""

import asyncio
import sys

from distributed import Scheduler, Worker

PRIVATE = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}


def pause_in_first_run():
    """Say so, and wait for the test to close standard input."""
    from converters.jobs import study_worker as worker

    plan_problem = worker.plan_problem

    def paused(*arguments):
        worker.plan_problem = plan_problem
        print("planning", flush=True)
        sys.stdin.read()
        return plan_problem(*arguments)

    worker.plan_problem = paused


async def serve(scheduler=None):
    node = Worker(scheduler, nthreads=1, local_directory=".", **PRIVATE) if scheduler else Scheduler(port=0, **PRIVATE)
    async with node:
        print(node.address, flush=True)
        await node.finished()


if __name__ == "__main__":
    if "--pause" in sys.argv:
        pause_in_first_run()
    asyncio.run(serve(*sys.argv[1:2]))
