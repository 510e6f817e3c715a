"""The server's CPU time for each thing that a student does, with no other student at work."""

import asyncio

import numpy as np
import psutil

from kernelcore.tables.examples import EXAMPLES
from tests.benchmarks._student import Student
from tests.serving import serving

STUDENTS, MOVES = 12, 20
_RNG = np.random.default_rng(0)


async def _pick_example(student):
    await student.choose_data(EXAMPLES["faithful_272"].label)
    await student.until("n = 272")


async def _upload(student):
    await student.upload_values(_RNG)


async def _drag(student):
    for step in range(MOVES):
        await student.move(round(0.1 + 0.023 * step, 3))


# Each with the number of times that it does its work.
WORKS = {
    "Opening a session": (Student.open, 1),
    "Another example": (_pick_example, 1),
    "An upload of 5,000 values": (_upload, 1),
    "The first known density, which adds a plot and its boxes": (Student.choose_known_density, 1),
    "A move": (_drag, MOVES),
}


async def seconds_for(server, work):
    """The CPU time of the server's process, all threads together, while the work is done."""
    process = psutil.Process(server.process.pid)
    before = sum(process.cpu_times()[:2])
    await work
    await asyncio.sleep(0.1)  # for whatever follows the answer
    return sum(process.cpu_times()[:2]) - before


def main():
    async def measure(server):
        students = [Student(server.address) for _ in range(STUDENTS)]
        print("| Work | Server CPU |\n|---|---|")
        for name, (work, times) in WORKS.items():
            seconds = [await seconds_for(server, work(student)) for student in students]
            print(f"| {name} | {1000 * np.median(seconds) / times:.0f} ms |", flush=True)

    with serving() as server:
        asyncio.run(measure(server))
