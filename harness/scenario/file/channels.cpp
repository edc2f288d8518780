#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "harness/scenario/file/reader.hpp"
#include "harness/scenario/file/variables.hpp"

// Reads the channels, and the system at their other end.
namespace northmark::scenarios {
namespace {

constexpr std::size_t most_channels = 64;

/// A channel's name becomes part of file names and of variables.
bool is_channel_name(const std::string& name) {
    return !name.empty() && std::ranges::all_of(name, [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter == '_' || letter == '-';
    });
}

NetworkAddress read_address(const YamlEntry& way, const YamlFields& fields) {
    NetworkAddress address;
    if (is_network_address(way.value.text())) {
        refuse_keys(fields, {"address"}, "is given already");
        address = way.value.parsed(parse_network_address);
    } else if (const YamlNode* given = fields.find("address")) {
        address = given->parsed([&](const std::string& text) {
            return parse_network_address(way.value.text() + "://" + text);
        });
    } else {
        address = parse_network_address(way.value.text() + "://127.0.0.1:0");
    }
    if (address.transport == Transport::udp) {
        refuse_keys(fields, {"role"}, "is for TCP");
    } else if (const YamlNode* role = fields.find("role")) {
        address.listen = role->one_of({"client", "server"}) == 1;
    } else {
        address.listen = address.listen || way.key.scalar == "listen";
    }
    return address;
}

Medium medium_of(const YamlEntry& way) {
    if (is_network_address(way.value.text())) {
        return Medium::network;
    }
    static_cast<void>(
        way.value.one_of({"udp", "tcp", way.key.scalar == "send" ? "stdin" : "stdout", "file"}));
    if (way.value.text() == "file") {
        return Medium::file;
    }
    return way.value.text().starts_with("std") ? Medium::pipe : Medium::network;
}

Channel read_channel(const YamlEntry& entry, const Reader& reader) {
    if (!is_channel_name(entry.key.scalar)) {
        entry.key.fail("a channel's name holds only letters, digits, - and _");
    }
    const YamlFields fields = entry.value.fields(keys_of("channel"));
    constexpr std::array<std::string_view, 2> directions{"send", "listen"};
    const YamlEntry& way = sole_entry(entry.value, directions);
    Channel channel{.name = entry.key.scalar,
                    .place = entry.key.place,
                    .direction = way.key.scalar == "send" ? Direction::send : Direction::listen,
                    .medium = medium_of(way),
                    .editions = reader.scenario.editions};
    if (channel.medium == Medium::network) {
        channel.address = read_address(way, fields);
    } else {
        refuse_keys(fields, {"address", "role"}, "is for UDP and TCP");
    }
    if (channel.medium != Medium::file) {
        refuse_keys(fields, {"container"}, "is for a file");
    } else if (const YamlNode* container = fields.find("container")) {
        channel.file_extension = container->one_of({"pcap", "raw"}) == 0 ? "pcap" : "ast";
    }
    if (const YamlNode* editions = fields.find("editions")) {
        std::ranges::copy(reader.pins(*editions), std::back_inserter(channel.editions));
    }
    return channel;
}

Readiness read_readiness(const YamlNode* node, const Reader& reader) {
    Readiness ready;
    const std::vector<Channel>& channels = reader.scenario.channels;
    bool has_condition = false;
    if (node != nullptr) {
        const YamlFields fields = node->fields(keys_of("ready"));
        if (const YamlNode* ports = fields.find("port")) {
            for (const YamlNode& item : ports->one_or_more()) {
                if (!channels[ready.ports.emplace_back(reader.channel(item))]
                         .is_bound_by_system()) {
                    item.fail("the system binds no port for this channel");
                }
            }
        }
        if (const YamlNode* log = fields.find("log")) {
            ready.log = log->text();
        }
        ready.delay = optional_time(fields, "delay").value_or(ready.delay);
        ready.timeout = optional_time(fields, "timeout").value_or(ready.timeout);
        has_condition =
            !ready.ports.empty() || !ready.log.empty() || fields.find("delay") != nullptr;
    }
    for (ChannelIndex index = 0; index < channels.size() && !has_condition; ++index) {
        if (channels[index].is_bound_by_system()) {
            ready.ports.push_back(index);
        }
    }
    return ready;
}

}  // namespace

void read_channels(const YamlNode& node, const Reader& reader) {
    std::vector<Channel>& channels = reader.scenario.channels;
    for (const YamlEntry& entry : node.entries()) {
        Channel channel = read_channel(entry, reader);
        const auto shares_pipe = [&](const Channel& other) {
            return other.medium == Medium::pipe && other.direction == channel.direction;
        };
        if (channel.medium == Medium::pipe && std::ranges::any_of(channels, shares_pipe)) {
            entry.key.fail("another channel has this pipe already");
        }
        if (channels.size() == most_channels) {
            entry.key.fail(fmt::format("a scenario has at most {} channels", most_channels));
        }
        channels.push_back(std::move(channel));
    }
}

void read_system(const YamlNode& node, const Reader& reader) {
    Scenario& scenario = reader.scenario;
    const YamlFields fields = node.fields(keys_of("system"));
    SystemUnderTest system{.ready = read_readiness(fields.find("ready"), reader)};

    Variables known = scenario.variables;
    known["scratch"] = "";
    for (const Channel& channel : scenario.channels) {
        known.merge(variables_of(channel, channel.address, ""));
        system.exits |= channel.direction == Direction::send && channel.medium != Medium::network;
    }
    const auto checked = [&](const std::string& text) {
        static_cast<void>(expand(text, known, &scenario.used_variables));
        return text;
    };
    const YamlNode& command = fields.required("command");
    if (!command.is_list() || command.list.empty()) {
        command.fail_expecting("a list of the program and its arguments, as no shell is used");
    }
    for (const YamlNode& word : command.items()) {
        system.command.push_back(word.parsed(checked));
    }
    if (const YamlNode* environment = fields.find("env")) {
        for (const YamlEntry& entry : environment->entries()) {
            system.environment[entry.key.scalar] = entry.value.parsed(checked);
        }
    }
    const YamlNode* folder = fields.find("folder");
    system.folder = reader.path(folder != nullptr ? *folder : YamlNode{.kind = YamlKind::scalar});
    if (const YamlNode* exits = fields.find("exits")) {
        system.exits = exits->boolean();
    }
    system.grace = optional_time(fields, "grace").value_or(system.grace);
    scenario.system = std::move(system);
}

}  // namespace northmark::scenarios
