#include <gnuradio/nr_ldpc/code.h>

#include "base/counting.h"
#include "base/require.h"
#include "code/base_graph.h"
#include "code/rate_matching.h"

#include <algorithm>

namespace gr::nr_ldpc
{
namespace
{

constexpr int capacity(int base_graph)
{
    return information_columns(base_graph) * max_lifting_size;
}

int resolve_base_graph(int k, int n, std::optional<int> wanted)
{
    if (wanted)
        require_range("base_graph", *wanted, 1, 2);
    const int largest = capacity(wanted.value_or(1));
    if (k > largest)
        refuse("k=", k, " is too large for one code block: base graph ", wanted.value_or(1),
               " holds up to ", largest,
               " bits. Use a transport block (TransportBlock, "
               "transport_encoder), which segments longer messages");
    require_range("k", k, 1, largest);
    require_range("n", n, 1, Code::max_n);
    if (wanted)
        return *wanted;
    return k > capacity(2) ? 1 : choose_base_graph(k, static_cast<double>(k) / n);
}

int resolve_lifting_size(int k, int base_graph, std::optional<int> wanted)
{
    if (!wanted)
        return choose_lifting_size(base_graph, k, k);
    std::string allowed;
    for (int z : lifting_sizes()) {
        if (z * information_columns(base_graph) < k)
            continue;
        if (z == *wanted)
            return z;
        allowed += joined(allowed.empty() ? "" : ", ", z);
    }
    refuse("lifting_size=", *wanted, " is not allowed: for k=", k, " on base graph ", base_graph,
           " it must be one of ", allowed);
}

} // namespace

Code::Code(int k, int n, std::optional<int> base_graph, int rv, int qm, std::optional<int> n_ref,
           std::optional<int> lifting_size)
    : k_(k), n_(n), base_graph_(resolve_base_graph(k, n, base_graph)),
      rv_(require_range("rv", rv, 0, 3)), qm_(qm), n_ref_(n_ref),
      lifting_size_(resolve_lifting_size(k, base_graph_, lifting_size))
{
    if (qm != 1 && (qm < 2 || qm > 10 || qm % 2 != 0))
        refuse("qm=", qm, " is not allowed: it must be one of 1, 2, 4, 6, 8, 10");
    if (n % qm != 0)
        refuse("n=", n, " is not allowed: it must be a multiple of qm=", qm, ", such as ",
               n + qm - n % qm);
    const int systematic = k + filler_bits() - punctured_columns * lifting_size_;
    if (n_ref && *n_ref <= systematic)
        refuse("n_ref=", *n_ref, " is not allowed: it must be above ", systematic,
               " for the buffer to hold any parity bit");
}

int Code::filler_bits() const
{
    return matrix_ ? 0 : information_columns(base_graph_) * lifting_size_ - k_;
}

int Code::mother_length() const
{
    return matrix_ ? n_ : (base_graph_ == 1 ? 66 : 50) * lifting_size_;
}

int Code::buffer_length() const { return std::min(mother_length(), n_ref_.value_or(max_n)); }

int Code::start_position() const
{
    if (matrix_)
        return 0;
    // Table 5.4.2.1-2.
    constexpr int numerators[2][4] = {{0, 17, 33, 56}, {0, 13, 25, 43}};
    return numerators[base_graph_ - 1][rv_] * buffer_length() / mother_length() * lifting_size_;
}

std::vector<int> Code::layers() const
{
    return matrix_ ? counting(0, matrix_layers_) : rows_of(coverage_of(*this).layers);
}

} // namespace gr::nr_ldpc
