#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "harness/scenario/file/reader.hpp"
#include "harness/scenario/file/variables.hpp"

namespace northmark::scenarios {
namespace {

constexpr std::size_t most_channels = 64;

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
    const YamlFields fields = entry.value.fields(keys_of("channel"));
    constexpr std::array<std::string_view, 2> directions{"send", "listen"};
    const YamlEntry& way = sole_entry(entry.value, directions);
    Channel channel{.name = plain_name(entry.key),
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
        channel.container = container->parsed(container_named);
    }
    if (const YamlNode* content = fields.find("content")) {
        channel.content = static_cast<ChannelContent>(content->one_of({"asterix", "text", "raw"}));
        if (channel.content == ChannelContent::raw && channel.direction == Direction::listen) {
            content->fail("raw octets can be sent, but nothing can be expected of them");
        }
    }
    if (channel.content != ChannelContent::asterix) {
        refuse_keys(fields, {"container", "editions"}, "is for ASTERIX");
        channel.container = Container::raw;
    }
    if (!channel.is_tcp()) {
        refuse_keys(fields, {"reconnect"}, "is for TCP");
    } else if (const YamlNode* reconnect = fields.find("reconnect")) {
        channel.reconnects = reconnect->boolean();
    }
    if (channel.medium != Medium::pipe) {
        refuse_keys(fields, {"system"}, "is for stdin and stdout");
    }
    if (const YamlNode* editions = fields.find("editions")) {
        std::ranges::copy(reader.pins(*editions), std::back_inserter(channel.editions));
    }
    return channel;
}

}  // namespace

void read_channels(const YamlNode& node, const Reader& reader) {
    std::vector<Channel>& channels = reader.scenario.channels;
    for (const YamlEntry& entry : node.entries()) {
        Channel channel = read_channel(entry, reader);
        if (channels.size() == most_channels) {
            entry.key.fail(fmt::format("a scenario has at most {} channels", most_channels));
        }
        channels.push_back(std::move(channel));
    }
}

}  // namespace northmark::scenarios
