"""Annealing for a first valid plan, where deadlines leave little slack.

A job that would miss its deadline is taken to end on time, by a *time warp* that the search pays for (Nagata,
Bräysy and Dullaert). So one late job does not make the rest late, and the jobs after a move are priced in
constant time. Costs play no part, but every tick that the lines work does, as saved time is slack.
"""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memmove

from bsp._base.arrays cimport CACHE_LINE, Arrays
from bsp._base.limits cimport Limits, spend
from bsp._base.random cimport below, byte_of, draw, fraction, skewed_below
from bsp._base.types cimport index_t, tick_t
from bsp._sequencing.lines.instance cimport Line, Plant, PlantView, Task, setup_of

import numpy as np

cdef enum:
    FARTHEST = 220  # positions that a job moves along its line
    NEAR = 40  # positions to a place that is drawn at random
    STRETCH = 48  # places among which the cheapest is sought
    CHEAPEST_SHARE = 80  # of 256 moves go to such a place
    LONGEST_RUN = 12
    ROOM = 320  # for the jobs of a splice: more than the farthest move and the longest run and batch
    FAMILY_RANGE = 12  # of another job of the family, in their order by date
    FOCUS_RANGE = 60  # of a job before a late one
    FOCUS_SHARE = 70  # of 256 moves are of such a job
    TAILS_SHARE = 16  # of 256 between two lines exchange all the jobs from there on

# Masks on a move's random bits.
cdef enum:
    ONWARD = 0b1
    BY_FAMILY = 0b10  # the run goes to another job of its family
    ONE_FURTHER = 0b1000
    AFTER_IT = 0b10000
    SWAPS = 0b100000
    GAP_AFTER = 0b1000000

cdef tick_t NEVER = (<tick_t>1) << 60


cdef struct Visit:
    # A job on a line. The line's first and last visits stand for its start and end.
    index_t job
    index_t family
    tick_t end  # as early as can be, and at the deadline at the latest
    tick_t work  # of this job and those before it: setups and durations
    tick_t warp  # likewise
    tick_t latest  # end that adds no warp later on
    tick_t later_warp  # that the jobs from here on need however early they begin
    tick_t firm_latest  # end that lets no firm job be late


cdef struct Route:
    const Line* line
    Visit* visits
    index_t size


cdef struct Splice:
    # Other jobs in place of a route's from `begin` to before `end`.
    Route* route
    index_t begin
    index_t end
    index_t count
    index_t jobs[ROOM]


@cython.final
cdef class TimeWarpAnnealer:
    """One thread's search. Lines may pause a job over a break, and keep their setup while they wait."""

    cdef PlantView view
    cdef Limits limits
    cdef Arrays arrays
    cdef const Plant* plant
    cdef Route* routes
    cdef index_t* route_of  # [job]
    cdef index_t* position
    cdef const index_t[::1] by_family  # the jobs that are made, by family and date
    cdef index_t* rank  # [job]: its place among those
    cdef const unsigned char* firm  # [job]: no move may make it late
    cdef bint ordered
    cdef Splice splices[2]
    cdef uint64_t random
    cdef readonly tick_t warp
    cdef readonly int64_t moves
    cdef char padding[CACHE_LINE]  # keeps other threads' data out of its cache lines

    def __init__(self, PlantView view, Limits limits, lines, firm, uint64_t seed):
        """`lines` has each line's jobs, in order. No job that is `firm` may be late in them."""
        self.view, self.plant, self.limits, self.random = view, &view.plant, limits, seed
        self.arrays, self.ordered = Arrays(), view.ticks.ordered
        self.firm = self.arrays.flags(firm, (self.plant.jobs,))
        made = np.sort(np.concatenate(lines)).astype(np.int32)
        self.by_family = made[np.argsort(view.ticks.family[made], kind="stable")]
        self.routes = <Route*>self.arrays.allocate(self.plant.line_count, sizeof(Route))
        self.route_of = <index_t*>self.arrays.allocate(3 * self.plant.jobs, sizeof(index_t))
        self.position, self.rank = self.route_of + self.plant.jobs, self.route_of + 2 * self.plant.jobs
        cdef index_t k, number
        cdef Route* route
        for k in range(len(made)):
            self.rank[self.by_family[k]] = k
        for number in range(self.plant.line_count):
            route = self.routes + number
            route.line, route.size = self.plant.lines + number, len(lines[number])
            route.visits = <Visit*>self.arrays.allocate(len(made) + 2, sizeof(Visit))
            route.visits[0].family, route.visits[route.size + 1].job = route.line.start_family, -1
            for k in range(route.size):
                route.visits[k + 1].job = lines[number][k]
            self.retime(route, 1, route.size + 1)

    def lines(self):
        cdef Route route
        return [
            np.array([route.visits[k + 1].job for k in range(route.size)], np.int32)
            for route in self.routes[:self.plant.line_count]
        ]

    def anneal(self, int64_t moves, double temperature, double weight):
        """Try so many moves, or until no job is late. A tick of warp counts as `weight` ticks of work."""
        cdef index_t k, count
        cdef int64_t _
        cdef double change
        with nogil:
            for _ in range(moves):
                if self.warp == 0 or spend(self.limits, 16):
                    break
                count, change = self.propose(), 0
                self.moves += 1
                for k in range(count):
                    change += change_by(self.splices + k, self.firm, weight)
                if change <= 0 or change < -temperature * log(fraction(&self.random)):
                    for k in range(count):
                        self.commit(self.splices + k)

    cdef inline index_t choose_job(self) noexcept nogil:
        """Often one that comes shortly before a late one."""
        cdef uint64_t bits = draw(&self.random)
        cdef const Route* route = self.routes
        cdef tick_t tick = <tick_t>((1 - fraction(&self.random)) * self.warp)
        cdef index_t low = 1, high
        if byte_of(bits, 0) >= FOCUS_SHARE:
            return self.by_family[(bits >> 32) * self.by_family.shape[0] >> 32]
        while tick >= warp_of(route):
            tick, route = tick - warp_of(route), route + 1
        high = route.size
        while low < high:
            if route.visits[(low + high) // 2].warp > tick:
                high = (low + high) // 2
            else:
                low = (low + high) // 2 + 1
        return route.visits[max(low - skewed_below(byte_of(bits, 1), byte_of(bits, 2), FOCUS_RANGE), 1)].job

    cdef inline (Route*, index_t) choose_place(self, index_t job, uint64_t bits) noexcept nogil:
        """By another job of the family, or at about the same time on any line."""
        cdef const Route* source = self.routes + self.route_of[job]
        cdef index_t sign = 1 if bits & ONWARD else -1, low = byte_of(bits, 3), high = byte_of(bits, 4)
        cdef index_t place, other = self.rank[job] + sign * (1 + skewed_below(low, high, FAMILY_RANGE))
        cdef Route* goal
        if bits & BY_FAMILY and 0 <= other < self.by_family.shape[0]:
            other = self.by_family[other]
            place = self.position[other] + (0 if not bits & ONE_FURTHER else 1 if bits & AFTER_IT else -1)
            return self.routes + self.route_of[other], place
        goal, place = self.routes + below(&self.random, self.plant.line_count), self.position[job]
        if goal != source:
            place = first_after(goal, source.visits[place].end)
        return goal, place + sign * skewed_below(low, high, NEAR)

    cdef inline index_t propose(self) noexcept nogil:
        """A run of jobs goes elsewhere, or changes places with another. Return the number of splices."""
        cdef index_t job = self.choose_job(), place, begin, end, goal_begin, goal_end
        cdef uint64_t bits = draw(&self.random)
        cdef Route* source = self.routes + self.route_of[job]
        cdef Route* goal
        cdef Splice* splices = self.splices
        begin, end = run_at(source, self.position[job], bits >> 8)
        goal, place = self.choose_place(job, bits)
        if not 0 <= place <= goal.size + 1:
            return 0
        if byte_of(draw(&self.random), 0) < CHEAPEST_SHARE:
            begin, end = self.between_changeovers(source, begin, end)
            goal_begin = goal_end = cheapest_gap(goal, place, source, begin, end, bits >> 40)
        elif bits & SWAPS and 1 <= place <= goal.size:
            goal_begin, goal_end = run_at(goal, place, bits >> 40)
        else:
            goal_begin = goal_end = max(min(place + 1 if bits & GAP_AFTER else place, goal.size + 1), 1)
        if goal != source:
            if byte_of(bits, 7) < TAILS_SHARE and max(source.size - begin, goal.size - goal_begin) < ROOM:
                end, goal_end = source.size + 1, goal.size + 1
            open_splice(splices, source, begin, end)
            open_splice(splices + 1, goal, goal_begin, goal_end)
            return 2 * (add(splices + 1, source, begin, end) and add(splices, goal, goal_begin, goal_end))
        if goal_begin < begin:
            begin, end, goal_begin, goal_end = goal_begin, goal_end, begin, end
        if not end <= goal_begin <= end + FARTHEST:
            return 0
        open_splice(splices, source, begin, goal_end)
        add(splices, source, goal_begin, goal_end)
        add(splices, source, end, goal_begin)
        add(splices, source, begin, end)
        return not self.ordered or self.keeps_order(splices)

    cdef inline (index_t, index_t) between_changeovers(
        self, const Route* route, index_t begin, index_t end
    ) noexcept nogil:
        """The run, or else whole batches from it on, up to the longest of the next changeovers."""
        cdef uint64_t bits = draw(&self.random)
        cdef const Visit* visits = route.visits
        cdef tick_t time, longest = -1
        cdef index_t k, reach = 1 + skewed_below(byte_of(bits, 1), byte_of(bits, 2), NEAR)
        if bits & 1:
            return begin, end
        while begin > max(end - LONGEST_RUN, 1) and visits[begin - 1].family == visits[begin].family:
            begin -= 1
        for k in range(end, min(end + reach, route.size + 1)):
            time = setup_of(route.line, visits[k - 1].family, visits[k].family).time
            if time >= longest:
                longest, end = time, k
        return begin, end

    cdef inline bint keeps_order(self, const Splice* splice) noexcept nogil:
        """Whether each job still follows the one before it in its family."""
        cdef const Task* tasks = splice.route.line.tasks
        cdef index_t k, at, before, job
        for k in range(splice.count):
            job = splice.jobs[k]
            before = self.by_family[max(self.rank[job] - 1, 0)]
            if tasks[before].family == tasks[job].family and self.position[before] >= splice.begin:
                for at in range(k + 1, splice.count):
                    if splice.jobs[at] == before:
                        return False
        return True

    cdef inline void commit(self, const Splice* splice) noexcept nogil:
        cdef Route* route = splice.route
        cdef index_t k, end = splice.begin + splice.count
        self.warp -= warp_of(route)
        memmove(route.visits + end, route.visits + splice.end, (route.size + 2 - splice.end) * sizeof(Visit))
        route.size += end - splice.end
        for k in range(splice.count):
            route.visits[splice.begin + k].job = splice.jobs[k]
        self.retime(route, splice.begin, end)

    cdef void retime(self, Route* route, index_t begin, index_t end) noexcept nogil:
        """The jobs from `begin` to before `end` are new. Add the route's warp to the total."""
        cdef const Line* line = route.line
        cdef const Task* task
        cdef Visit* visit
        cdef index_t k
        cdef tick_t latest, firm_latest, work
        for k in range(begin, route.size + 1):
            visit = route.visits + k
            follow(line, visit - 1, visit)
            self.route_of[visit.job], self.position[visit.job] = route - self.routes, k
        for k in range(end - 1, 0, -1):
            visit = route.visits + k
            task, latest, firm_latest, visit.later_warp = line.tasks + visit.job, NEVER, NEVER, 0
            if k < route.size:
                work, visit.later_warp = (visit + 1).work - visit.work, (visit + 1).later_warp
                latest, firm_latest = (visit + 1).latest - work, (visit + 1).firm_latest - work
            latest = min(latest, task.latest)
            visit.later_warp += max(task.earliest - latest, 0)
            visit.latest = max(latest, task.earliest)
            # A job that is not firm takes up any delay beyond its deadline.
            if firm_latest >= task.latest:
                firm_latest = task.latest if self.firm[visit.job] else NEVER
            visit.firm_latest = firm_latest
        self.warp += warp_of(route)
        self.limits.work += route.size // 2


cdef inline tick_t warp_of(const Route* route) noexcept nogil:
    return route.visits[route.size].warp


cdef inline tick_t lead(const Line* line, index_t family, const Task* task) noexcept nogil:
    return setup_of(line, family, task.family).time + task.duration


cdef inline void follow(const Line* line, const Visit* before, Visit* visit) noexcept nogil:
    """Time the visit's job after another. The two may be the same visit."""
    cdef const Task* task = line.tasks + visit.job
    cdef tick_t work = lead(line, before.family, task), end = max(before.end + work, task.earliest)
    visit.work, visit.warp = before.work + work, before.warp + max(end - task.latest, 0)
    visit.family, visit.end = task.family, min(end, task.latest)


cdef inline double change_by(const Splice* splice, const unsigned char* firm, double weight) noexcept nogil:
    cdef const Route* route = splice.route
    cdef const Visit* last = route.visits + route.size
    cdef const Visit* after = route.visits + splice.end
    cdef Visit visit = route.visits[splice.begin - 1]
    cdef index_t k
    cdef tick_t work, warp
    for k in range(splice.count):
        visit.job, warp = splice.jobs[k], visit.warp
        follow(route.line, &visit, &visit)
        if visit.warp > warp and firm[visit.job]:
            return INFINITY
    if after <= last:
        work = lead(route.line, visit.family, route.line.tasks + after.job)
        if visit.end + work > after.firm_latest:
            return INFINITY
        visit.warp += max(visit.end + work - after.latest, 0) + after.later_warp
        visit.work += work + last.work - after.work
    return visit.work - last.work + weight * (visit.warp - last.warp)


cdef inline (index_t, index_t) run_at(const Route* route, index_t position, uint64_t bits) noexcept nogil:
    """The job, a few from it on, or its batch to one side or both. It takes 16 random bits."""
    cdef index_t begin = position, end = position + 1, family = route.visits[position].family
    if bits & 0b111 == 0b111:
        end += 1 + skewed_below(byte_of(bits, 1), byte_of(bits, 1), LONGEST_RUN)
        return begin, min(end, route.size + 1)
    if bits & 0b101 == 0b100:
        while begin > max(position - LONGEST_RUN, 1) and route.visits[begin - 1].family == family:
            begin -= 1
    if bits & 0b110 == 0b100:
        while end <= min(position + LONGEST_RUN, route.size) and route.visits[end].family == family:
            end += 1
    return begin, end


cdef inline index_t cheapest_gap(
    const Route* goal, index_t place, const Route* source, index_t begin, index_t end, uint64_t bits
) noexcept nogil:
    """The position around `place` before which a run of jobs adds the least setup time."""
    cdef const Line* line = goal.line
    cdef index_t first = source.visits[begin].family, last = source.visits[end - 1].family
    cdef index_t k, before, after, start = max(place - (byte_of(bits, 0) * STRETCH >> 8), 1), best = start
    cdef tick_t time, least = NEVER
    for k in range(start, min(start + STRETCH, goal.size + 1)):
        before, after = goal.visits[k - 1].family, goal.visits[k].family
        time = setup_of(line, before, first).time + setup_of(line, last, after).time
        time -= setup_of(line, before, after).time
        if time < least and not (goal == source and begin <= k <= end):
            least, best = time, k
    return best


cdef inline index_t first_after(const Route* route, tick_t time) noexcept nogil:
    cdef index_t low = 1, count = route.size + 1, half
    while count > 1:
        half = count // 2
        low += half if route.visits[low + half - 1].end < time else 0
        count -= half
    return low


cdef inline void open_splice(Splice* splice, Route* route, index_t begin, index_t end) noexcept nogil:
    splice.route, splice.begin, splice.end, splice.count = route, begin, end, 0


cdef inline bint add(Splice* splice, const Route* source, index_t begin, index_t end) noexcept nogil:
    """False if its line cannot make one of these jobs."""
    cdef index_t k
    for k in range(begin, end):
        splice.jobs[splice.count] = source.visits[k].job
        splice.count += 1
        if splice.route.line.tasks[source.visits[k].job].duration < 0:
            return False
    return True
