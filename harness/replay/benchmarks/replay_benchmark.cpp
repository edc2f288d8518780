// Measures `northmark replay` at the receiver, beside tcpreplay and bare loops.

#include <cstdio>
#include <functional>
#include <future>
#include <random>
#include <thread>

#include <sys/prctl.h>

#include "harness/io/network/detail/socket.hpp"
#include "harness/io/network/live_source.hpp"
#include "harness/io/packet_writer.hpp"
#include "harness/io/recording.hpp"
#include "harness/replay/benchmarks/test_bench.hpp"

namespace northmark::bench {
namespace {

using namespace std::chrono_literals;

constexpr const char* feed_address = "udp://127.0.0.1:8600";

struct Plan {
    std::chrono::seconds pacing = 60s;
    std::chrono::seconds recording = 10s;
    std::size_t flood_packets = 1'000'000;
    ScratchFolder folder;
};

/// A CAT010 target report whose I010/042 holds `number`.
Buffer numbered_payload(std::size_t number) {
    return from_hex(fmt::format("0a000ff200070100000080{:08x}", number)).value();
}

/// Writes a packet for each offset from the first.
std::string write_recording(const Plan& plan, const std::vector<Duration>& offsets) {
    std::string path = plan.folder.path("sent.pcap");
    const auto writer = open_writer(path);
    for (std::size_t number = 0; number < offsets.size(); ++number) {
        const Buffer payload = numbered_payload(number);
        writer->write({.time = CaptureTime{1'600'000'000s + offsets[number]}, .payload = payload});
    }
    writer->commit();
    return path;
}

/// Whole microseconds, from a half to one and a half of `mean_gap` apart.
std::vector<Duration> uneven_offsets(std::size_t count, std::chrono::microseconds mean_gap) {
    std::mt19937 random(1);
    std::uniform_int_distribution<std::int64_t> gap(mean_gap.count() / 2, mean_gap.count() * 3 / 2);
    std::vector<Duration> offsets(count);
    for (std::size_t i = 1; i < count; ++i) {
        offsets[i] = offsets[i - 1] + std::chrono::microseconds{gap(random)};
    }
    return offsets;
}

/// The kernel's times of arrival while `send` runs. Throws unless all `count` packets come.
std::vector<CaptureTime> arrivals_during(const std::function<void()>& send, std::size_t count) {
    std::vector<std::unique_ptr<Receiver>> receivers;
    receivers.push_back(open_receiver(parse_network_address(feed_address)));
    LiveSource source(std::move(receivers));
    auto listener = std::async(std::launch::async, [&] {
        std::vector<CaptureTime> times;
        times.reserve(count);
        while (const Packet* packet = source.next()) {
            times.push_back(*packet->time);
        }
        return times;
    });
    try {
        send();
    } catch (...) {
        source.stop();
        throw;
    }
    source.stop();
    std::vector<CaptureTime> times = listener.get();
    if (times.size() != count) {
        throw Error(fmt::format("{} of {} packets arrived, and the receiver dropped {}",
                                times.size(), count, source.drops(0)));
    }
    return times;
}

template <typename Value>
Value percentile_of(std::vector<Value> values, std::size_t percent) {
    std::ranges::sort(values);
    return values[(values.size() - 1) * percent / 100];
}

/// Without a `start`, the schedule is laid where it suits the sender best.
/// `run` returns the processor time that it used.
void measure_pacing_of(std::string_view name, const std::function<Seconds()>& run,
                       const std::vector<Duration>& offsets, std::optional<CaptureTime> start) {
    Seconds processor_time{};
    const auto send = [&] { processor_time = run(); };
    const std::vector<CaptureTime> arrivals = arrivals_during(send, offsets.size());
    std::vector<Duration> lateness(offsets.size());
    for (std::size_t i = 0; i < offsets.size(); ++i) {
        lateness[i] = arrivals[i] - offsets[i] - start.value_or(arrivals.front());
    }
    const Duration allowance = start ? 0ns : std::ranges::min(lateness);
    const auto shown = [&](std::size_t percent) {
        return format_duration(percentile_of(lateness, percent) - allowance);
    };
    constexpr std::ptrdiff_t end_packets = 100;
    const Duration drift =
        percentile_of(std::vector(lateness.end() - end_packets, lateness.end()), 50) -
        percentile_of(std::vector(lateness.begin(), lateness.begin() + end_packets), 50);
    fmt::print("  {:<12}{:>10}{:>10}{:>10}{:>11}{:>7.1f}%\n", name, shown(50), shown(99),
               shown(100), format_duration(drift), 100 * (processor_time / offsets.back()));
}

FileDescriptor connect_to_feed() {
    FileDescriptor socket(::socket(AF_INET, SOCK_DGRAM, 0));
    const NetworkAddress address = parse_network_address(feed_address);
    network_detail::SocketAddress peer(resolve(address.host, address.port));
    if (::connect(socket.get(), peer.get(), network_detail::SocketAddress::size()) != 0) {
        throw_system_error("connect");
    }
    return socket;
}

Seconds processor_time_of_thread() {
    timespec used{};
    ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return std::chrono::seconds{used.tv_sec} + Duration{used.tv_nsec};
}

/// One thread that sleeps to each deadline and spins the last 100 us: it shows how steady the
/// machine itself is just now. Returns the processor time that it used.
Seconds pace_with_bare_loop(const std::vector<Duration>& offsets, CaptureTime start) {
    const FileDescriptor socket = connect_to_feed();
    const Buffer payload = numbered_payload(0);
    const Seconds before = processor_time_of_thread();
    ::prctl(PR_SET_TIMERSLACK, 1UL);
    for (const Duration offset : offsets) {
        std::this_thread::sleep_until(start + offset - 100us);
        while (std::chrono::system_clock::now() < start + offset) {
        }
        if (::send(socket.get(), payload.data(), payload.size(), 0) < 0) {
            throw_system_error("send");
        }
    }
    ::prctl(PR_SET_TIMERSLACK, 0UL);  // The default again, for the programs that follow.
    return processor_time_of_thread() - before;
}

void measure_pacing(const Plan& plan) {
    const auto offsets = uneven_offsets(static_cast<std::size_t>(plan.pacing / 1ms), 1ms);
    const std::string file = write_recording(plan, offsets);
    fmt::print("Lateness at the receiver, 1,000 packets/s for {} s\n", plan.pacing.count());
    fmt::print("  {:<12}{:>10}{:>10}{:>10}{:>11}{:>8}\n", "", "median", "p99", "max", "drift",
               "core");
    const auto child = [&](const std::vector<std::string>& command) {
        return Child(command, plan.folder.path("log")).wait();
    };
    CaptureTime start = std::chrono::system_clock::now() + 500ms;
    const std::vector<std::string> replay{
        NORTHMARK_PROGRAM, "replay", file, "--to", feed_address, "--start-at", format_time(start)};
    measure_pacing_of("northmark", [&] { return child(replay); }, offsets, start);

    const std::vector first_quarter(offsets.begin(), offsets.begin() + std::ssize(offsets) / 4);
    start = std::chrono::system_clock::now() + 100ms;
    measure_pacing_of(
        "bare loop", [&] { return pace_with_bare_loop(first_quarter, start); }, first_quarter,
        start);
    measure_pacing_of(
        "tcpreplay", [&] { return child({"tcpreplay", "--intf1=lo", file}); }, offsets,
        std::nullopt);
}

void send_with_bare_loop(std::size_t count) {
    constexpr std::size_t batch = 64;
    const FileDescriptor socket = connect_to_feed();
    Buffer payload = numbered_payload(0);
    iovec vector{payload.data(), payload.size()};
    std::vector<mmsghdr> messages(batch, {.msg_hdr = {.msg_iov = &vector, .msg_iovlen = 1}});
    while (count > 0) {
        const auto wanted = static_cast<unsigned>(std::min(batch, count));
        const int sent = ::sendmmsg(socket.get(), messages.data(), wanted, 0);
        if (sent < 0) {
            throw_system_error("sendmmsg");
        }
        count -= static_cast<std::size_t>(sent);
    }
}

void measure_max_speed(const Plan& plan) {
    constexpr int rounds = 3;
    const std::size_t count = plan.flood_packets;
    const std::string file = write_recording(plan, uneven_offsets(count, 1ms));
    const auto rate_of = [&](const std::function<void()>& send) {
        const std::vector<CaptureTime> times = arrivals_during(send, count);
        return static_cast<double>(count - 1) / Seconds{times.back() - times.front()}.count();
    };
    const auto replay = [&] {
        Child({NORTHMARK_PROGRAM, "replay", file, "--to", feed_address, "--speed", "max"},
              plan.folder.path("log"))
            .wait();
    };
    std::vector<double> ours;
    std::vector<double> bare;
    for (int round = 0; round < rounds; ++round) {
        ours.push_back(rate_of(replay));
        bare.push_back(rate_of([&] { send_with_bare_loop(count); }));
    }
    fmt::print("Packets/s at the receiver, at full speed: the median of {} runs of {}\n", rounds,
               count);
    fmt::print("  {:<12}{:>10.0f}  ({:.0f}% of the bare loop)\n  {:<12}{:>10.0f}\n", "northmark",
               percentile_of(ours, 50), 100 * percentile_of(ours, 50) / percentile_of(bare, 50),
               "sendmmsg", percentile_of(bare, 50));
}

void measure_recording(const Plan& plan) {
    const auto count = static_cast<std::size_t>(plan.recording / 10us);
    const std::string sent = write_recording(plan, uneven_offsets(count, 10us));
    const std::string received = plan.folder.path("received.pcap");
    Child recorder({NORTHMARK_PROGRAM, "record", feed_address, "-o", received},
                   plan.folder.path("record.log"));
    for (int tries = 0; tries < 500 && recorder.log().empty(); ++tries) {
        std::this_thread::sleep_for(10ms);
    }
    Child({NORTHMARK_PROGRAM, "replay", sent, "--to", feed_address}, plan.folder.path("log"))
        .wait();
    recorder.interrupt();
    recorder.wait();

    std::vector<CaptureTime> times;
    std::size_t changed = 0;
    const auto recording = open_recordings({received});
    while (const Packet* packet = recording->next()) {
        changed += std::ranges::equal(packet->payload, numbered_payload(times.size())) ? 0 : 1;
        times.push_back(*packet->time);
    }
    fmt::print("Replay into record, 100,000 packets/s for {} s\n", plan.recording.count());
    fmt::print("  {} of {} packets recorded over {}; {} changed or out of place\n", times.size(),
               count, format_duration(times.empty() ? 0ns : times.back() - times.front()), changed);
    if (times.size() != count || changed != 0) {
        throw Error("the recording differs from what was sent");
    }
}

using Part = std::pair<std::string_view, void (*)(const Plan&)>;
constexpr std::array<Part, 3> parts{
    {{"pacing", measure_pacing}, {"max", measure_max_speed}, {"record", measure_recording}}};

/// Returns whether every part ran to its end.
bool run(std::vector<std::string> words) {
    Plan plan;
    if (std::erase(words, "--short") != 0) {
        plan.pacing = 5s;
        plan.recording = 1s;
        plan.flood_packets = 200'000;
    }
    for (const std::string& word : words) {
        if (std::ranges::count(parts, word, &Part::first) == 0) {
            throw Error("usage: replay_benchmark [--short] [pacing] [max] [record]");
        }
    }
    enter_own_network();
    bool complete = true;
    for (const auto& [name, measure] : parts) {
        try {
            if (words.empty() || std::ranges::count(words, name) != 0) {
                measure(plan);
            }
        } catch (const Error& error) {
            fmt::print(stderr, "{}: {}\n", name, error.what());
            complete = false;
        }
    }
    return complete;
}

}  // namespace
}  // namespace northmark::bench

int main(int count, char** words) {
    std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);
    try {
        return northmark::bench::run({words + 1, words + count}) ? 0 : 1;
    } catch (const std::exception& error) {
        fmt::print(stderr, "{}\n", error.what());
        return 2;
    }
}
