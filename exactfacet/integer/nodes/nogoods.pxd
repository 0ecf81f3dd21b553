# The C types of nogoods.py, for Cython. They change its speed and nothing else.

cimport cython

ctypedef long long whole


@cython.final
cdef class NogoodSearch:
    cdef whole[::1] is_binary, is_continuous, starts, literals, weights, reaches, linking
    cdef whole[::1] use_starts, use_sides, use_weights, low, root_low, slack, root_slack
    cdef whole[::1] target, phase, penalty, excess, violated, is_listed
    cdef whole[::1] trail, old_low, new_low, previous, reason, cause, level_of, is_marked, level_starts, marks_at
    cdef whole[::1] latest, watchers, store, heap, heap_places
    cdef double[::1] activity
    cdef double bump
    cdef public whole most_stored
    cdef whole width, link_count, capacity, store_size, stored, size, head, level, marks
    cdef whole heap_size, violated_count, next_link, learnt, seed
    cdef readonly whole side_count, root_size, visits, conflicts, room_in_log
    cdef readonly bint is_empty
    cdef readonly list log

    @cython.locals(column=whole, side=whole, at=whole, excess=whole)
    cpdef aim(self, ones)
    cpdef avoid(self, whole column, whole penalty)
    cdef bint is_free(self, whole literal) noexcept
    cdef bint is_raised(self, whole literal) noexcept
    cdef void shift_excess(self, whole side, whole amount) noexcept
    @cython.locals(at=whole, side=whole, change=whole, moves=bint)
    cdef void shift(self, whole literal, whole amount) noexcept
    cdef void push(self, whole literal, whole bound, whole reason, whole cause) noexcept
    cdef void decide(self, whole literal) noexcept
    cdef void back_to(self, whole level) noexcept
    @cython.locals(at=whole, place=whole)
    cdef whole propagate(self) noexcept
    @cython.locals(at=whole, literal=whole, weight=whole, span=whole, room=whole)
    cdef bint tighten_by(self, whole side, whole entry, whole slack_alone) noexcept
    @cython.locals(place=whole, link=whole, own=whole, following=whole, other=whole, at=whole, end=whole)
    cdef whole visit_watchers(self, whole literal, whole entry) noexcept
    cdef void watch(self, whole place, whole own) noexcept
    cdef void mark(self, whole entry) noexcept
    cdef whole entry_before(self, whole literal, whole before) noexcept
    @cython.locals(at=whole, place=whole, first=whole, end=whole, spare=whole, entry=whole, share=whole)
    cdef void mark_antecedents(self, whole reason, whole before, whole implied) noexcept
    cdef whole number_of(self, whole reason) noexcept
    @cython.locals(hints=list, nogood=list, back_level=whole, entry=whole, literal=whole, level=whole, place=whole)
    cdef learn(self, whole conflict)
    @cython.locals(at=whole)
    cdef whole keep(self, list nogood) except *
    @cython.locals(literal=whole, place=whole, end=whole, length=whole, at=whole)
    cdef void forget(self) noexcept
    cdef record(self, nogood, hints)
    @cython.locals(entry=whole, reason=whole, hints=list)
    cdef record_root(self)
    cdef refute_by(self, whole conflict)
    @cython.locals(other=whole)
    cdef void raise_activity(self, whole column) noexcept
    cdef void sift_up(self, whole column, whole place) noexcept
    @cython.locals(column=whole, last=whole, place=whole, child=whole)
    cdef whole most_active(self) noexcept
    @cython.locals(best=whole, at=whole, seen=whole)
    cdef whole tightest_violated(self) noexcept
    cdef whole ways_to_mend(self, whole side) noexcept
    @cython.locals(best=whole, best_score=whole, at=whole, score=whole, use=whole, excess=whole)
    cdef whole mending(self, whole side) noexcept
    @cython.locals(is_late=whole, literal=whole)
    cdef whole next_linking(self) noexcept
    @cython.locals(until=whole, conflict=whole, literal=whole, side=whole)
    cpdef solve(self, list assumed, whole most_conflicts, bint by_activity)
    @cython.locals(entry=whole)
    cpdef list moved(self)
    cpdef whole bound_of(self, whole literal)
    cpdef whole literal_at(self, whole entry)
    cpdef whole root_bound_of(self, whole literal)
