"""Thirty students on one server process, on loopback, while one of them runs a study."""

import asyncio
import re
import time

import numpy as np
import psutil

from tests.benchmarks._student import Student
from tests.serving import ROOT, class_server, panel_serve, serving

STUDENTS, CLASSES, DRAGS, MOVES = 30, 3, 6, 8
CLEARING_SECONDS = 95  # Bokeh drops a closed session within 17 s of its lifetime's end
LESSONS = {"what-h-does": 4, "periodogram": 3, "rounding-and-ties": 4}  # with their numbers of steps
QUESTIONS = {
    "A choice": ("lesson=what-h-does&step=2", "About five"),
    "A choice that draws 30 samples": ("lesson=bias-and-variance&step=2", "Yes"),
    "A contest": ("lesson=beat-the-selectors&step=5", "Lock in my h"),
}
READING_SECONDS = 12  # for every page to have its question
STUDY = "tab=simulate&densities=claw&sizes=400&replications=8000"


async def _work(student, seed):
    """Upload a file, later switch to a known density, and drag h between pauses of 2 to 6 s."""
    rng, waits = np.random.default_rng(seed), []
    for drag in range(DRAGS):
        await asyncio.sleep(rng.uniform(2, 6))
        if drag == 0:
            await student.upload_values(rng)
        elif drag == DRAGS // 2:
            await student.choose_known_density()
        for step in range(MOVES):
            waits.append(await student.move(round(0.1 + 0.01 * drag + 0.061 * step, 3)))
            await asyncio.sleep(0.1)  # a browser paints before it sends the next move
    return waits


async def _keep_studying(teacher):
    """On a fast machine, one study is over before the class is."""
    while True:
        await teacher.run_study()
        await teacher.until("Cancel")
        await teacher.until("Finished")


async def _one_class(address, memory, clearing_seconds):
    teacher, *others = students = [Student(address) for _ in range(STUDENTS)]
    began = time.perf_counter()
    await asyncio.gather(teacher.open(STUDY), *(student.open() for student in others))
    opening = time.perf_counter() - began
    study = asyncio.create_task(_keep_studying(teacher))
    waits = np.hstack(await asyncio.gather(*(_work(student, seed) for seed, student in enumerate(others))))
    assert not study.done(), f"The study failed: {study.exception()}"
    study.cancel()
    peak = memory()
    for student in students:
        student.close()
    await asyncio.sleep(clearing_seconds)
    return opening, waits, peak


def main(count=CLASSES, clearing_seconds=CLEARING_SECONDS):
    with serving(panel_serve(ROOT / "app", "--unused-session-lifetime=60000")) as server:

        def memory():
            return psutil.Process(server.process.pid).memory_info().rss / 1e6

        async def classes():
            print(f"The server has just started, and holds {memory():.0f} MB.\n")
            print(
                "| Class | All open after | Moves | Median | 95th percentile | Memory in class | Afterwards |"
            )
            print("|---|---|---|---|---|---|---|")
            for number in range(1, count + 1):
                opening, waits, peak = await asyncio.wait_for(
                    _one_class(server.address, memory, clearing_seconds), 400
                )
                middle, slow = np.quantile(waits, [0.5, 0.95])
                print(
                    f"| {number} | {opening:.1f} s | {len(waits):,} | {middle:.3f} s | {slow:.3f} s "
                    f"| {peak:.0f} MB | {memory():.0f} MB |",
                    flush=True,
                )

        asyncio.run(classes())
        assert "Traceback" not in server.log.read_text(), server.log.read_text()[-3000:]


def fresh():
    """Three servers in turn, each with only the class that meets it as it starts."""
    for _ in range(3):
        main(count=1, clearing_seconds=0)


async def _take_lessons(address, seed):
    rng, waits = np.random.default_rng(seed), []
    for lesson, steps in LESSONS.items():
        student = Student(address)
        await student.open(f"lesson={lesson}")
        moving = asyncio.create_task(_keep_moving(student, rng))
        try:
            waits += await asyncio.wait_for(student.follow_lesson(steps, lambda: rng.uniform(0.2, 2)), 150)
        except TimeoutError:
            waits.append(np.inf)
        moving.cancel()
        student.close()
    return waits


async def _keep_moving(student, rng):
    """Events of a student's own, which arrive while that page's background work is handed back."""
    while True:
        await asyncio.sleep(rng.exponential(0.1))
        await student.fidget()


def lessons():
    """The whole class clicks through some lessons. A click that has no effect counts as lost."""
    with serving(panel_serve(ROOT / "app", "--unused-session-lifetime=60000")) as server:

        async def everyone():
            return await asyncio.gather(*(_take_lessons(server.address, seed) for seed in range(STUDENTS)))

        waits = np.hstack(asyncio.run(everyone()))
        middle, slow = np.quantile(waits[np.isfinite(waits)], [0.5, 0.95])
        print("| Clicks on Next | Lost | Median wait | 95th percentile |\n|---|---|---|---|")
        print(f"| {len(waits)} | {np.isinf(waits).sum()} | {middle:.2f} s | {slow:.2f} s |")
        assert "Traceback" not in server.log.read_text(), server.log.read_text()[-3000:]


async def _answer_at_once(server, query, label):
    """Seconds from when everyone presses until the teacher has all, and until all have their verdicts."""
    teacher, *students = [Student(server.address) for _ in range(STUDENTS + 1)]
    await asyncio.gather(*(student.open(query) for student in students))
    await teacher.open_teachers_page(re.search(r"For you alone +(\S+)", server.log.read_text())[1], query)
    instant = time.perf_counter() + READING_SECONDS

    async def seconds_until(event):
        await event
        return time.perf_counter() - instant

    answering = (student.answer(label, lambda: instant - time.perf_counter()) for student in students)
    counting = teacher.until(f'"{STUDENTS} of ')
    counted, *judged = await asyncio.gather(*map(seconds_until, (counting, *answering)))
    for client in (teacher, *students):
        client.close()
    return counted, max(judged)


def answers():
    """The whole class answers a step in the same instant, while the teacher's page is open."""
    print("| Step | The teacher has all after | The last student has a verdict after |\n|---|---|---|")
    with serving(class_server(), "Ctrl-C") as server:

        async def steps():
            for name, (query, label) in QUESTIONS.items():
                counted, judged = await asyncio.wait_for(_answer_at_once(server, query, label), 120)
                print(f"| {name} | {counted:.2f} s | {judged:.2f} s |", flush=True)

        asyncio.run(steps())
        assert "Traceback" not in server.log.read_text(), server.log.read_text()[-3000:]


PARTS = {"fresh": fresh, "lessons": lessons, "answers": answers}
