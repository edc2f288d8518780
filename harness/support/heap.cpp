#include "harness/support/heap.hpp"

#include <cstdint>
#include <cstdlib>

#include <malloc.h>
#include <sys/mman.h>

namespace northmark {

void prefer_huge_heap_pages() {
#if defined(M_TOP_PAD) && defined(MADV_HUGEPAGE)
    constexpr std::size_t huge_page = std::size_t{2} << 20;
    constexpr std::size_t advised = 3 * huge_page;
    constexpr std::size_t probe_size = std::size_t{256} << 10;
    constexpr std::size_t page = 4096;
    // A sanitizer's allocator refuses these.
    if (::mallopt(M_MMAP_THRESHOLD, int{2 * huge_page}) == 0 ||
        ::mallopt(M_TOP_PAD, int{advised + huge_page}) == 0) {
        return;
    }
    // The probe makes the heap grow by that pad, and shows where its free end is.
    void* volatile probe = std::malloc(probe_size);
    const auto free_end = reinterpret_cast<std::uintptr_t>(probe);
    std::free(probe);
    // Only an aligned range can be a huge page. What comes before it is taken, and never touched.
    const std::size_t gap =
        probe_size + page + huge_page - (free_end + probe_size + page) % huge_page;
    static char* volatile filler = static_cast<char*>(std::malloc(gap - page));
    if (filler != nullptr && reinterpret_cast<std::uintptr_t>(filler) == free_end) {
        ::madvise(filler + gap, advised, MADV_HUGEPAGE);
    }
#endif
}

}  // namespace northmark
