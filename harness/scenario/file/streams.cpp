#include <algorithm>

#include "harness/check/profile/performance.hpp"
#include "harness/scenario/file/reader.hpp"

namespace northmark::scenarios {
namespace {

RecordedFiles read_recorded(const YamlNode& node, const YamlFields& fields, const Reader& reader) {
    constexpr std::int64_t largest_wrapper = 65535;
    RecordedFiles files{.options = {.catalog = &reader.catalog()}};
    for (const YamlNode& path : node.one_or_more()) {
        files.paths.push_back(reader.path(path));
    }
    if (const YamlNode* container = fields.find("container")) {
        files.options.container = container->parsed(container_named);
    }
    if (const YamlNode* head = fields.find("skip_head")) {
        files.options.skip.head = static_cast<std::size_t>(head->integer(0, largest_wrapper));
    }
    if (const YamlNode* tail = fields.find("skip_tail")) {
        files.options.skip.tail = static_cast<std::size_t>(tail->integer(0, largest_wrapper));
    }
    if (const YamlNode* ports = fields.find("port")) {
        for (const YamlNode& port : ports->one_or_more()) {
            files.options.ports.push_back(static_cast<std::uint16_t>(port.integer(1, UINT16_MAX)));
        }
    }
    if (const YamlNode* filter = fields.find("filter")) {
        files.options.filter = filter->text();
    }
    return files;
}

TrafficOptions read_generated(const YamlNode& node, const Reader& reader) {
    const YamlFields fields = node.fields(keys_of("generate"));
    TrafficOptions traffic{.editions = reader.scenario.editions, .seed = reader.scenario.seed};
    if (const YamlNode* kind = fields.find("kind")) {
        traffic.kind = kind->parsed(traffic_kind_named);
    }
    if (traffic.kind != TrafficKind::moving) {
        refuse_keys(fields, {"targets", "duration", "origin", "errors", "encounters"},
                    "goes with kind: moving");
    }
    if (traffic.kind != TrafficKind::malformed) {
        refuse_keys(fields, {"rule"}, "goes with kind: malformed");
    }
    if (const YamlNode* categories = fields.find("category")) {
        std::ranges::transform(categories->one_or_more(), std::back_inserter(traffic.categories),
                               category_at);
    }
    if (const YamlNode* rules = fields.find("rule")) {
        std::ranges::transform(rules->one_or_more(), std::back_inserter(traffic.rules),
                               &YamlNode::text);
    }
    if (const YamlNode* targets = fields.find("targets")) {
        traffic.targets =
            static_cast<std::size_t>(targets->integer(0, TrafficOptions::most_targets));
    }
    if (const YamlNode* seed = fields.find("seed")) {
        traffic.seed = static_cast<std::uint64_t>(seed->integer());
    }
    if (const YamlNode* start = fields.find("start")) {
        traffic.start = start->parsed(parse_time, "a time such as 2024-01-01T23:59:30Z");
    }
    if (const YamlNode* origin = fields.find("origin")) {
        traffic.origin = geo_point_at(*origin);
    }
    if (const YamlNode* errors = fields.find("errors")) {
        for (const YamlNode& text : errors->one_or_more()) {
            traffic.errors.push_back(text.parsed(parse_sensor_errors));
        }
    }
    if (const YamlNode* encounters = fields.find("encounters")) {
        traffic.has_encounters = encounters->boolean();
    }
    traffic.duration = optional_time(fields, "duration").value_or(traffic.duration);
    return traffic;
}

ScheduleOptions read_schedule(const YamlFields& fields, const Reader& reader) {
    ScheduleOptions schedule{.max_gap = optional_time(fields, "max_gap"),
                             .pause = optional_time(fields, "pause"),
                             .at = optional_time(fields, "at").value_or(Duration{0})};
    if (const YamlNode* rate = fields.find("rate")) {
        refuse_keys(fields, {"speed"}, "does not go with 'rate'");
        schedule.pace = Pace::fixed_rate;
        schedule.rate = positive_number(*rate);
    } else if (const YamlNode* speed = fields.find("speed")) {
        schedule.pace = speed->text() == "max" ? Pace::max : Pace::recorded;
        schedule.speed = schedule.pace == Pace::max ? 1 : positive_number(*speed);
    }
    if (schedule.pace != Pace::recorded) {
        refuse_keys(fields, {"max_gap"}, "shortens recorded gaps, which this pace does not keep");
    }
    const YamlNode* loop = fields.find("loop");
    if (loop == nullptr) {
        refuse_keys(fields, {"pause"}, "needs 'loop'");
        return schedule;
    }
    schedule.loops = static_cast<std::uint64_t>(loop->integer());
    if (schedule.loops == 0 && (!reader.scenario.duration || schedule.pace == Pace::max)) {
        loop->fail("an endless loop needs the scenario's 'duration', and a pace other than max");
    }
    return schedule;
}

RewriteOptions read_rewriting(const YamlFields& fields, const Reader& reader) {
    RewriteOptions rewriting;
    const YamlNode* restamp = fields.find("restamp");
    if (restamp != nullptr && restamp->boolean()) {
        rewriting.restamp = RestampOptions{.latency = optional_time(fields, "latency")};
    } else {
        refuse_keys(fields, {"latency"}, "needs 'restamp'");
    }
    if (const YamlNode* assignments = fields.find("set")) {
        for (const YamlEntry& entry : assignments->entries()) {
            rewriting.assignments.push_back(entry.key.parsed([&](const std::string& path) {
                return FieldAssignment(path, entry.value.text(), reader.catalog());
            }));
        }
    }
    return rewriting;
}

Duration signed_time(YamlNode node) {
    const bool is_negative = node.text().starts_with('-');
    node.scalar.erase(0, is_negative || node.scalar.starts_with('+') ? 1 : 0);
    return is_negative ? -time_at(node) : time_at(node);
}

Impairment read_fault(const YamlNode& node, Pace pace) {
    using Kind = Impairment::Kind;
    // In the order of `Kind`.
    const std::vector<std::string_view> names{"loss",     "duplicate", "reorder",    "delay",
                                              "jitter",   "outage",    "clock_jump", "truncate",
                                              "bit_flip", "split"};
    const YamlFields fields = node.fields(keys_of("fault"));
    const auto& [key, value] = sole_entry(node, names);
    const Window window = window_in(fields);
    Impairment fault{
        .kind = static_cast<Kind>(std::ranges::find(names, key.scalar) - names.begin()),
        .from = window.from.value_or(Duration{0}),
        .until = window.until};
    if (fault.kind == Kind::outage) {
        refuse_keys(fields, {"until"}, "follows from the length of the outage");
        fault.until = fault.from + positive_time(value);
    } else if (fault.kind == Kind::clock_jump) {
        fault.amount = signed_time(value);
    } else if (fault.kind == Kind::delay || fault.kind == Kind::jitter) {
        fault.amount = positive_time(value);
    } else {
        fault.probability = value.fraction();
    }
    if (pace == Pace::max && (fault.until || fault.from > Duration{0})) {
        node.fail("at speed max all packets are due at once, so a fault can have no window");
    }
    return fault;
}

void read_destinations(const YamlFields& fields, const Reader& reader, Stream& stream) {
    if (const YamlNode* routes = fields.find("map")) {
        for (const YamlEntry& route : routes->entries()) {
            stream.routes.push_back({route.key.parsed(parse_route_condition),
                                     reader.channel(route.value, Direction::send)});
        }
    }
    if (stream.routes.empty() || fields.find("to") != nullptr) {
        for (const YamlNode& channel : fields.required("to").one_or_more()) {
            stream.to.push_back(reader.channel(channel, Direction::send));
        }
    }
}

/// `at` counts from the start of the stream, and a written time of day has no recorded latency.
void use_inline_records(TimedPackets packets, Stream& stream) {
    if (stream.schedule.pace == Pace::recorded) {
        const Seconds lead =
            std::min<Seconds>(packets.front().time / stream.schedule.speed, std::chrono::years{1});
        stream.schedule.at += std::chrono::round<Duration>(lead);
    }
    if (auto& restamp = stream.rewriting.restamp) {
        restamp->latency = restamp->latency.value_or(Duration{0});
    }
    stream.source = std::move(packets);
}

PlainFile read_plain_file(const YamlNode& kind, const YamlNode& node, const YamlFields& fields,
                          const Reader& reader) {
    PlainFile file{.path = reader.scenario.other_files.emplace_back(reader.path(node))};
    if (kind.scalar == "octets") {
        file.cut = PlainFile::Cut::pieces;
        if (const YamlNode* piece = fields.find("piece")) {
            file.piece_size = static_cast<std::size_t>(piece->integer(1, 65507));
        }
    } else if (const YamlNode* timed = fields.find("timed"); timed != nullptr && timed->boolean()) {
        file.cut = PlainFile::Cut::timed_lines;
    }
    return file;
}

/// Refuses what the stream's channels cannot carry.
void fit_to_destinations(const YamlFields& fields, const YamlNode& kind, const Stream& stream,
                         const Scenario& scenario) {
    std::vector<ChannelIndex> all = stream.to;
    std::ranges::transform(stream.routes, std::back_inserter(all), &ChannelRoute::channel);
    for (const ChannelIndex index : all) {
        const Channel& channel = scenario.channels[index];
        const bool is_asterix = channel.content == ChannelContent::asterix;
        if (kind.scalar == "lines"
                ? is_asterix
                : kind.scalar != "records" && kind.scalar != "octets" && !is_asterix) {
            kind.fail(is_asterix ? channel.name + " needs 'content: text' to carry lines"
                                 : channel.name + " does not carry ASTERIX");
        }
        if (!is_asterix || kind.scalar == "octets") {
            refuse_keys(fields, {"restamp", "set", "map", "cat", "source", "where"},
                        "is about ASTERIX records");
        }
        for (const auto& [fault, place] : stream.faults) {
            if (fault.kind == Impairment::Kind::split && !channel.is_byte_stream()) {
                place.fail("only TCP and stdin can carry a packet in two parts");
            }
        }
    }
}

Stream read_stream(const YamlNode& node, const Reader& reader) {
    const YamlFields fields = node.fields(keys_of("stream"));
    constexpr std::array<std::string_view, 5> sources{"recording", "generate", "records", "lines",
                                                      "octets"};
    const auto& [kind, source] = sole_entry(node, sources);
    // Streams must not share their faults, nor must the streams of neighbouring seeds.
    constexpr std::uint64_t spread = 0x9e3779b97f4a7c15;
    Stream stream{
        .place = node.place,
        .selection = reader.selection(fields),
        .schedule = read_schedule(fields, reader),
        .rewriting = read_rewriting(fields, reader),
        .fault_seed = (reader.scenario.seed * spread + reader.scenario.streams.size()) * spread};
    const auto bound = [&](std::string_view key) {
        const YamlNode* time = fields.find(key);
        return time != nullptr ? std::optional(time->parsed(parse_time_bound)) : std::nullopt;
    };
    stream.selection.window = {bound("from"), bound("until")};
    read_destinations(fields, reader, stream);
    if (const YamlNode* faults = fields.find("faults")) {
        for (const YamlNode& fault : faults->one_or_more()) {
            stream.faults.push_back({read_fault(fault, stream.schedule.pace), fault.place});
        }
        if (constexpr std::size_t most_faults = 256; stream.faults.size() > most_faults) {
            faults->fail("a stream has at most 256 faults");
        }
    }
    fit_to_destinations(fields, kind, stream, reader.scenario);
    if (kind.scalar != "lines") {
        refuse_keys(fields, {"timed"}, "goes with 'lines'");
    }
    if (kind.scalar != "octets") {
        refuse_keys(fields, {"piece"}, "goes with 'octets'");
    }
    if (kind.scalar == "recording") {
        stream.source = read_recorded(source, fields, reader);
        return stream;
    }
    refuse_keys(fields, {"container", "skip_head", "skip_tail", "port", "filter"},
                "goes with 'recording'");
    if (kind.scalar == "generate") {
        stream.source = read_generated(source, reader);
    } else if (kind.scalar != "records") {
        stream.source = read_plain_file(kind, source, fields, reader);
    } else {
        use_inline_records(read_inline_records(source, reader), stream);
    }
    return stream;
}

}  // namespace

void read_streams(const YamlNode& node, const Reader& reader) {
    constexpr std::size_t most_streams = 256;
    constexpr std::size_t most_targets = 20'000;
    std::vector<Stream>& streams = reader.scenario.streams;
    std::size_t targets = 0;
    for (const YamlNode& stream : node.one_or_more()) {
        if (streams.size() == most_streams) {
            node.fail("a scenario has at most 256 streams");
        }
        streams.push_back(read_stream(stream, reader));
        const auto* traffic = std::get_if<TrafficOptions>(&streams.back().source);
        targets += traffic != nullptr ? traffic->targets : 0;
        if (targets > most_targets) {
            node.fail("the streams generate more than 20,000 targets in all");
        }
    }
}

}  // namespace northmark::scenarios
