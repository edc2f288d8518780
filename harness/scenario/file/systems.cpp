#include <filesystem>

#include <fmt/core.h>

#include "harness/scenario/file/keys.hpp"
#include "harness/scenario/file/reader.hpp"
#include "harness/scenario/file/variables.hpp"
#include "harness/support/text_input.hpp"

namespace northmark::scenarios {
namespace {

constexpr std::size_t most_systems = 32;
constexpr std::size_t most_named_ports = 64;
constexpr std::size_t most_actions = 1000;

/// Reads one system, and notes which variables it uses.
class SystemReader {
public:
    SystemReader(const YamlNode& node, const Reader& reader)
        : fields_(node.fields(keys_of("system"))),
          reader_(reader),
          known_(reader.scenario.variables) {
        known_["scratch"] = "";
        for (const Channel& channel : reader.scenario.channels) {
            known_.merge(variables_of(channel, channel.address, ""));
        }
        for (const std::string& port : reader.scenario.ports) {
            known_[port + ".port"] = "";
        }
    }

    /// The only system has all channels; one of several has those that it mentions.
    SystemUnderTest read(std::string name, SystemIndex index, bool is_alone) {
        SystemUnderTest system{.name = std::move(name)};
        const YamlNode& command = fields_.required("command");
        if (!command.is_list() || command.list.empty()) {
            command.fail_expecting("a list of the program and its arguments, as no shell is used");
        }
        for (const YamlNode& word : command.items()) {
            system.command.push_back(checked(word));
        }
        if (const YamlNode* environment = fields_.find("env")) {
            for (const YamlEntry& entry : environment->entries()) {
                system.environment[entry.key.scalar] = checked(entry.value);
            }
        }
        if (const YamlNode* folder = fields_.find("folder")) {
            system.folder = checked(*folder);
        }
        if (const YamlNode* files = fields_.find("files")) {
            for (const YamlEntry& entry : files->entries()) {
                system.files[file_name(entry.key)] = read_template(entry.value);
            }
        }
        const std::vector<Channel>& channels = reader_.scenario.channels;
        std::vector<ChannelIndex> bound;
        for (ChannelIndex at = 0; at < channels.size(); ++at) {
            const Channel& channel = channels[at];
            const bool is_own = channel.medium == Medium::pipe ? channel.system == index
                                                               : is_alone || mentions(channel);
            system.exits |=
                is_own && channel.direction == Direction::send && channel.medium != Medium::network;
            if (is_own && channel.is_bound_by_system()) {
                bound.push_back(at);
            }
        }
        system.ready = read_readiness(bound);
        if (const YamlNode* exits = fields_.find("exits")) {
            system.exits = exits->boolean();
        }
        system.grace = optional_time(fields_, "grace").value_or(system.grace);
        std::ranges::copy(used_, std::back_inserter(reader_.scenario.used_variables));
        return system;
    }

private:
    std::string checked(const YamlNode& node) {
        return node.parsed([&](const std::string& text) {
            static_cast<void>(expand(text, known_, &used_));
            return text;
        });
    }

    [[nodiscard]] bool mentions(const Channel& channel) const {
        return std::ranges::any_of(
            used_, [&](const std::string& name) { return name.starts_with(channel.name + '.'); });
    }

    static std::string file_name(const YamlNode& node) {
        const std::filesystem::path name(node.text());
        if (name.is_absolute() || !name.has_filename() || std::ranges::count(name, "..") > 0) {
            node.fail("this must name a file within the scratch folder");
        }
        return node.text();
    }

    std::string read_template(const YamlNode& node) {
        const std::string& path = reader_.scenario.other_files.emplace_back(reader_.path(node));
        return node.parsed([&](const std::string& /*written*/) {
            std::string text =
                reader_.settings.opens_files ? read_text_file(path, longest_expansion) : "";
            try {
                static_cast<void>(expand(text, known_, &used_));
            } catch (const Error& error) {
                throw Error(fmt::format("in {}: {}", path, error.what()));
            }
            return text;
        });
    }

    Readiness read_readiness(std::vector<ChannelIndex> bound) const {
        const YamlNode* node = fields_.find("ready");
        if (node == nullptr) {
            return {.ports = std::move(bound)};
        }
        const YamlFields fields = node->fields(keys_of("ready"));
        Readiness ready;
        if (const YamlNode* ports = fields.find("port")) {
            for (const YamlNode& item : ports->one_or_more()) {
                if (std::ranges::count(reader_.scenario.ports, item.text()) > 0) {
                    ready.named_ports.push_back(item.text());
                } else if (!reader_.scenario
                                .channels[ready.ports.emplace_back(reader_.channel(item))]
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
        if (ready.ports.empty() && ready.named_ports.empty() && ready.log.empty() &&
            fields.find("delay") == nullptr) {
            ready.ports = std::move(bound);
        }
        return ready;
    }

    YamlFields fields_;
    const Reader& reader_;
    Variables known_;
    std::vector<std::string> used_;
};

void read_ports(const YamlNode& node, Scenario& scenario) {
    for (const YamlNode& port : node.one_or_more()) {
        const std::string& name = plain_name(port);
        if (std::ranges::count(scenario.ports, name) +
                std::ranges::count(scenario.channels, name, &Channel::name) >
            0) {
            port.fail("a port or a channel has this name already");
        }
        if (scenario.ports.size() == most_named_ports) {
            port.fail(fmt::format("a scenario has at most {} ports", most_named_ports));
        }
        scenario.ports.push_back(name);
    }
}

/// Unless a channel names its system, stdin is that of the first and stdout that of the last.
void assign_pipes(const YamlNode& channels_node, const Reader& reader) {
    std::vector<Channel>& channels = reader.scenario.channels;
    for (std::size_t index = 0; index < channels.size(); ++index) {
        Channel& channel = channels[index];
        if (channel.medium != Medium::pipe) {
            continue;
        }
        const YamlNode* named =
            channels_node.map[index].value.fields(keys_of("channel")).find("system");
        const auto last = static_cast<SystemIndex>(reader.scenario.systems.size() - 1);
        channel.system = named != nullptr                       ? reader.system(*named)
                         : channel.direction == Direction::send ? 0
                                                                : last;
        if (std::ranges::any_of(std::span(channels).first(index), [&](const Channel& other) {
                return other.medium == Medium::pipe && other.direction == channel.direction &&
                       other.system == channel.system;
            })) {
            channel.place.fail("another channel has this pipe already");
        }
    }
}

enum class SystemState : std::uint8_t { running, paused, ended };

/// Refuses an action that cannot follow those before it.
void follow_action(const Action& action, const YamlNode& node, SystemState& state,
                   const Scenario& scenario) {
    using enum Action::Kind;
    const bool is_possible = action.kind == start    ? state == SystemState::ended
                             : action.kind == resume ? state == SystemState::paused
                             : action.kind == pause  ? state == SystemState::running
                                                     : state != SystemState::ended;
    if (!is_possible) {
        constexpr std::array words{"runs", "is paused", "has been ended"};
        node.fail(
            fmt::format("at that time the system {}", words[static_cast<std::size_t>(state)]));
    }
    if (action.kind == start && std::ranges::any_of(scenario.channels, [&](const Channel& channel) {
            return channel.medium == Medium::pipe && channel.system == action.target;
        })) {
        node.fail("a system whose stdin or stdout is a channel cannot be started again");
    }
    state = action.kind == pause                            ? SystemState::paused
            : action.kind == start || action.kind == resume ? SystemState::running
                                                            : SystemState::ended;
}

void read_actions(const YamlNode& node, const Reader& reader) {
    // In the order of `Action::Kind`.
    constexpr std::array<std::string_view, 6> names{"kill",  "stop",   "start",
                                                    "pause", "resume", "disconnect"};
    Scenario& scenario = reader.scenario;
    std::vector<SystemState> states(scenario.systems.size());
    for (const YamlNode& item : node.one_or_more()) {
        const YamlFields fields = item.fields(keys_of("action"));
        const auto& [key, target] = sole_entry(item, names);
        Action action{
            static_cast<Action::Kind>(std::ranges::find(names, key.scalar) - names.begin()),
            time_at(fields.required("at"))};
        if (!scenario.actions.empty() && action.at < scenario.actions.back().at) {
            item.fail("the actions must be in order of time");
        }
        if (scenario.actions.size() == most_actions) {
            item.fail(fmt::format("a scenario has at most {} actions", most_actions));
        }
        if (action.kind == Action::Kind::disconnect) {
            Channel& channel = scenario.channels[action.target = reader.channel(target)];
            if (!channel.is_tcp()) {
                target.fail("only a TCP channel has a connection to drop");
            }
            channel.reconnects = true;
        } else {
            action.target = reader.system(target);
            follow_action(action, key, states[action.target], scenario);
        }
        scenario.actions.push_back(action);
    }
}

}  // namespace

void read_systems(const YamlFields& fields, const Reader& reader) {
    Scenario& scenario = reader.scenario;
    if (const YamlNode* ports = fields.find("ports")) {
        read_ports(*ports, scenario);
    }
    std::vector<const YamlNode*> nodes;
    if (const YamlNode* system = fields.find("system")) {
        refuse_keys(fields, {"systems"}, "does not go with 'system'");
        scenario.systems.emplace_back();
        nodes.push_back(system);
    } else if (const YamlNode* systems = fields.find("systems")) {
        if (systems->entries().empty() || systems->entries().size() > most_systems) {
            systems->fail(fmt::format("a scenario has 1 to {} systems", most_systems));
        }
        for (const YamlEntry& entry : systems->entries()) {
            scenario.systems.push_back({.name = plain_name(entry.key)});
            nodes.push_back(&entry.value);
        }
    }
    for (const Channel& channel : scenario.channels) {
        if (nodes.empty() && (channel.medium != Medium::network || channel.address.port == 0)) {
            channel.place.fail(
                "without a 'system' to start, a channel needs an address and a port");
        }
    }
    assign_pipes(fields.required("channels"), reader);
    for (SystemIndex index = 0; index < nodes.size(); ++index) {
        scenario.systems[index] = SystemReader(*nodes[index], reader)
                                      .read(scenario.systems[index].name, index, nodes.size() == 1);
    }
    if (const YamlNode* actions = fields.find("actions")) {
        read_actions(*actions, reader);
    }
}

}  // namespace northmark::scenarios
