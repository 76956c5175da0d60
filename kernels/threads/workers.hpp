// How many threads oneTBB may be asked for.
//
// oneTBB starts its workers from other workers, and aborts the process if the system refuses one, as it may
// under `ulimit -v`, `ulimit -u` or a container's limit on tasks. So before oneTBB is asked for more workers
// than it has had, some plain threads are started and ended, to see how many the system allows. If that is
// too few, oneTBB is held to them.
#pragma once

namespace nerode::kernels {

// Returns how many threads, the caller included, can safely work at once: from 1 to `wanted`. Any thread may
// call it. Only a call that asks for more than any before has to start threads.
unsigned startable_threads(unsigned wanted);

}  // namespace nerode::kernels
