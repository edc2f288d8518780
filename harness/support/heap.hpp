#pragma once

namespace northmark {

/// Asks the kernel for huge pages under the first few megabytes of the heap. Faulting those in
/// page by page is half the time of a short run on a virtual machine. Call it first in `main`.
/// It does nothing where the system has no such thing.
void prefer_huge_heap_pages();

}  // namespace northmark
