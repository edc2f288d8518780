#include "harness/io/packets/libpcap.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include "harness/support/error.hpp"

namespace northmark::io_detail {
namespace {

void* open_libpcap() {
    // Debian and Ubuntu keep an old name for the same library.
    for (const char* name : {"libpcap.so.0.8", "libpcap.so.1"}) {
        if (void* library = ::dlopen(name, RTLD_NOW)) {
            return library;
        }
    }
    throw Error(fmt::format("a capture filter needs libpcap: {}", ::dlerror()));
}

template <typename Function>
void find_libpcap_call(void* library, const char* name, Function*& call) {
    call = reinterpret_cast<Function*>(::dlsym(library, name));
    if (call == nullptr) {
        throw Error(fmt::format("the installed libpcap has no {}", name));
    }
}

Libpcap load_libpcap() {
    void* library = open_libpcap();
    Libpcap calls{};
    find_libpcap_call(library, "pcap_open_dead", calls.open_dead);
    find_libpcap_call(library, "pcap_close", calls.close);
    find_libpcap_call(library, "pcap_compile", calls.compile);
    find_libpcap_call(library, "pcap_geterr", calls.geterr);
    find_libpcap_call(library, "pcap_freecode", calls.freecode);
    find_libpcap_call(library, "pcap_offline_filter", calls.offline_filter);
    return calls;
}

}  // namespace

const Libpcap& libpcap() {
    static const Libpcap calls = load_libpcap();
    return calls;
}

}  // namespace northmark::io_detail
