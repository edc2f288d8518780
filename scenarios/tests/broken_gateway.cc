// The example gateway, with the defect that the variable BREAKAGE names.

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>
#include <utility>

#include <northmark/codec/record_reader.hpp>

#include "serve.hpp"
#include "translate.hpp"

namespace {

using namespace std::chrono_literals;
using northmark::Buffer;
using northmark::Bytes;

/// Sets a field in every record that has it.
Buffer with_value(Bytes datagram, unsigned category, std::string_view path,
                  double (*change)(double)) {
    static const northmark::Catalog catalog;
    const northmark::Edition& edition = *catalog.newest(static_cast<northmark::Category>(category));
    Buffer changed(datagram.begin(), datagram.end());
    northmark::BlockReader blocks(datagram);
    while (const auto block = blocks.next()) {
        northmark::RecordReader records(edition, *block);
        while (const northmark::Record* record = records.next()) {
            const auto value = record->get(edition.field(path));
            const auto raw = value ? value->field().to_raw(change(value->number())) : std::nullopt;
            if (raw && !overwrite(std::span(changed).subspan(block->offset), *value, *raw)) {
                std::abort();
            }
        }
    }
    return changed;
}

bool has_broken_length(Bytes datagram) {
    return !northmark::BlockReader(datagram).next();
}

class BrokenGateway {
public:
    explicit BrokenGateway(std::string breakage) : breakage_(std::move(breakage)) {}

    Buffer handle(Bytes datagram) {
        const auto now = std::chrono::steady_clock::now();
        const auto previous = std::exchange(last_input_, now);
        if (has_broken_length(datagram) && breakage_ == "crashes") {
            std::raise(SIGKILL);
        }
        is_stuck_ = is_stuck_ || (breakage_ == "hangs" && has_broken_length(datagram)) ||
                    (breakage_ == "gives_up" && previous && now - *previous > 900ms);
        if (breakage_ == "is_slow") {
            std::this_thread::sleep_for(120ms);
        } else if (breakage_ == "leaks" && leaked_.empty()) {
            leaked_.assign(std::size_t{104} << 20, 'x');
        } else if (breakage_ == "stops_badly") {
            std::signal(SIGTERM, [](int /*signal*/) { std::_Exit(3); });
        } else if (breakage_ == "trusts_input") {
            const Buffer excused = with_value(datagram, 10, "210/AX", [](double) { return 0.0; });
            return translator_.translate(excused);
        }
        return is_stuck_ ? Buffer{} : spoil(translator_.translate(datagram), datagram);
    }

private:
    Buffer spoil(Buffer out, Bytes input) {
        ++datagrams_;
        if (breakage_ == "drops" && datagrams_ % 5 == 0) {
            out.clear();
        } else if (breakage_ == "duplicates") {
            northmark::append(out, Buffer(out));
        } else if (breakage_ == "echoes") {
            northmark::append(out, input);
        } else if (breakage_ == "reorders" && datagrams_ == 3) {
            held_ = std::exchange(out, {});
        } else if (breakage_ == "reorders" && datagrams_ == 30) {
            northmark::append(out, held_);
        } else if (breakage_ == "wrong_sac") {
            out = with_value(out, 11, "010/SAC", [](double) { return 1.0; });
        } else if (breakage_ == "wrong_scale") {
            out = with_value(out, 11, "202/VX", [](double speed) { return speed / 4; });
        } else if (breakage_ == "mirrors") {
            out = with_value(out, 11, "042/Y", [](double north) { return -north; });
        }
        return out;
    }

    std::string breakage_;
    example::Translator translator_;
    std::optional<std::chrono::steady_clock::time_point> last_input_;
    bool is_stuck_ = false;
    std::string leaked_;
    Buffer held_;
    int datagrams_ = 0;
};

}  // namespace

int main(int count, char** arguments) {
    const char* breakage = std::getenv("BREAKAGE");
    BrokenGateway gateway(breakage != nullptr ? breakage : "");
    return example::serve({arguments, static_cast<std::size_t>(count)},
                          [&](Bytes datagram) { return gateway.handle(datagram); });
}
