"""Lays a plant's arrays out for the kernels."""

import numpy as np

TASK = np.dtype(
    [(name, np.int64) for name in ("duration", "earliest", "ideal", "latest")]
    + [(name, np.float64) for name in ("due", "weight", "late_cost")]
    + [("strictness", np.float32), ("family", np.int16), ("instant", np.uint8), ("covers", np.uint8)]
)
COVER = np.dtype(
    [(name, np.float64) for name in ("due", "late_cost", "fixed_cost")] + [("own_job", np.int32)], align=True
)
SETUP = np.dtype([("time", np.int64), ("cost", np.float64)])

cdef enum:
    LEAST_BUCKETS = 1024  # in a line's index of its breaks
    BUCKETS_PER_BREAK = 4  # so that a look-up seldom has to step over a break


cdef class PlantView:
    """Lends the kernels the arrays of a `PlantTicks`."""

    def __init__(self, ticks):
        self.ticks, self.arrays = ticks, Arrays()
        tasks, setups = np.empty(ticks.duration.shape, TASK), np.empty(ticks.setup_time.shape, SETUP)
        self.tasks, self.setups, tasks["strictness"] = tasks, setups, 1
        for name in (*TASK.names[:7], "family"):
            tasks[name] = getattr(ticks, name)
        tasks["instant"] = ticks.duration == 0
        covers = np.zeros(len(ticks.covers.job) + 1, COVER)  # a spare one, so that the first has an address
        for name in COVER.names:
            covers[name][: len(covers) - 1] = getattr(ticks.covers, name)
        starts = np.searchsorted(ticks.covers.job, np.arange(len(ticks.order) + 1)).astype(np.int32)
        self.covers, tasks["covers"] = covers, np.diff(starts) > 0
        cdef const index_t* first_cover = self.arrays.indexes(starts, starts.shape)
        setups["time"], setups["cost"] = ticks.setup_time, ticks.setup_cost
        cdef Line* lines = <Line*>self.arrays.allocate(len(tasks), sizeof(Line))
        cdef Line* line = lines
        cdef Py_ssize_t number, table
        for number, (calendar, table) in enumerate(zip(ticks.calendars, ticks.table)):
            line.tasks, line.setups = &self.tasks[number, 0], &self.setups[table, 0, 0]
            line.covers, line.first_cover = &self.covers[0], first_cover
            line.stride, line.start_family = ticks.families + 1, ticks.start_family[number]
            line.breaks = len(calendar.break_at)
            line.never = ticks.never and line.breaks > 0
            line.break_at = self.arrays.ticks(np.append(calendar.break_at, 1 << 62), (line.breaks + 1,))
            line.paused = self.arrays.ticks(calendar.paused, (line.breaks + 1,))
            last_break = int(calendar.break_at.max(initial=0))
            line.shift = (last_break // max(LEAST_BUCKETS, BUCKETS_PER_BREAK * line.breaks)).bit_length()
            line.last_bucket = (last_break >> line.shift) + 1
            buckets = np.searchsorted(calendar.break_at, np.arange(line.last_bucket + 1) << line.shift)
            line.bucket = self.arrays.indexes(buckets.astype(np.int32), (line.last_bucket + 1,))
            line += 1
        self.plant = Plant(
            jobs=len(ticks.order),
            line_count=len(tasks),
            lines=lines,
            skip_cost=self.arrays.costs(ticks.skip_cost, (tasks.shape[1],)),
            horizon=ticks.horizon,
            reset=ticks.reset,
            makespan=ticks.makespan,
            regular=not (ticks.weight.any() or ticks.reset),
        )

    def set_strictness(self, factors):
        """For each job. No kernel may be running."""
        self.tasks.base["strictness"] = factors
