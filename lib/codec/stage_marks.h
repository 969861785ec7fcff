// Lets benchmarks/speed/stages.cc sample where the time goes. The library itself has no marks.
#pragma once

namespace gr::nr_ldpc
{

enum class Stage { scale, plan, queue, load, update, test, results, rescue };

#ifdef NR_LDPC_MARKS_STAGES
inline volatile Stage current_stage = Stage::queue;
inline void enter(Stage stage) { current_stage = stage; }
#else
inline void enter(Stage) {}
#endif

} // namespace gr::nr_ldpc
