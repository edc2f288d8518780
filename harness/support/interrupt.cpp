#include "harness/support/interrupt.hpp"

#include <atomic>
#include <csignal>

namespace northmark {
namespace {

std::atomic<bool> interrupt_seen{false};

void note_interrupt(int /*signal*/) {
    interrupt_seen.store(true, std::memory_order_relaxed);
}

}  // namespace

void catch_interrupts() {
    struct sigaction action{};
    action.sa_handler = note_interrupt;
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        // nohup ignores SIGHUP. A shell ignores SIGINT in every background job, where a script
        // may still want to end us with it.
        struct sigaction before{};
        ::sigaction(signal, nullptr, &before);
        if (before.sa_handler != SIG_IGN || signal == SIGINT) {
            ::sigaction(signal, &action, nullptr);
        }
    }
}

bool interrupted() {
    return interrupt_seen.load(std::memory_order_relaxed);
}

}  // namespace northmark
