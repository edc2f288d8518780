#include "harness/scenario/run/system_group.hpp"

#include <csignal>
#include <filesystem>
#include <utility>

#include <fmt/core.h>
#include <unistd.h>

#include "harness/scenario/file/variables.hpp"
#include "harness/support/output_file.hpp"

namespace northmark::scenarios {

ProcessOptions SystemGroup::options_for(SystemIndex index) {
    namespace fs = std::filesystem;
    const SystemUnderTest& system = scenario_.systems[index];
    const Variables& variables = wiring_.variables();
    const fs::path home = fs::path(scenario_.file).parent_path();
    const std::string folder = expand(system.folder, variables);
    ProcessOptions options{.folder = (folder.empty() ? home : home / folder).string(),
                           .kept_stdout_octets = 0,
                           .kept_stderr_octets = 0,
                           .awaited_text = system.ready.log};
    for (const std::string& word : system.command) {
        options.command.push_back(expand(word, variables));
    }
    // No program lies in a scratch folder that has just been made.
    if (std::string& program = options.command.front();
        folder.starts_with(variables.at("scratch")) && program.find('/') != std::string::npos) {
        program = fs::absolute(home / program).string();
    }
    for (const auto& [name, value] : system.environment) {
        options.environment[name] = expand(value, variables);
    }
    for (const Channel& channel : scenario_.channels) {
        if (channel.medium == Medium::pipe && channel.system == index) {
            options.pipe_stdin = options.pipe_stdin || channel.direction == Direction::send;
            if (channel.direction == Direction::listen && !channel.carries_text()) {
                options.stdout_use = StdoutUse::pipe;
            }
        }
    }
    options.on_output = [this, index, &member = members_[index]](int descriptor,
                                                                 std::string_view piece) {
        take_output(index, member, descriptor, piece);
    };
    return options;
}

void SystemGroup::take_output(SystemIndex index, Member& member, int descriptor,
                              std::string_view piece) {
    const bool is_stdout = descriptor == STDOUT_FILENO;
    (is_stdout ? member.log.out : member.log.err).add(piece);
    const auto channel_of = [&](Medium medium) {
        return std::ranges::find_if(scenario_.channels, [&](const Channel& channel) {
            return channel.medium == medium && channel.direction == Direction::listen &&
                   channel.system == index;
        });
    };
    auto channel = is_stdout ? channel_of(Medium::pipe) : scenario_.channels.end();
    channel = channel != scenario_.channels.end() ? channel : channel_of(Medium::log);
    if (channel == scenario_.channels.end()) {
        return;
    }
    const auto note = [&](Bytes line) {
        journal_.note_received(static_cast<ChannelIndex>(channel - scenario_.channels.begin()),
                               clock_.now(), line);
    };
    LiveBlockSplitter& lines = member.lines[is_stdout ? 0 : 1];
    lines.add(std::as_bytes(std::span(piece)));
    while (const auto line = lines.next()) {
        note(*line);
    }
    if (piece.empty() && !lines.rest().empty()) {
        note(lines.rest());
        lines = LiveBlockSplitter(Framing::lines);
    }
}

void SystemGroup::start(SystemIndex index) {
    if (index == members_.size()) {
        members_.emplace_back();
        for (const auto& [name, content] : scenario_.systems[index].files) {
            const auto path = std::filesystem::path(wiring_.variables().at("scratch")) / name;
            std::error_code left_to_the_writer;
            std::filesystem::create_directories(path.parent_path(), left_to_the_writer);
            OutputFile file(path.string());
            file.write(expand(content, wiring_.variables()));
            file.commit();
        }
    }
    Member& member = members_[index];
    const ProcessOptions options = options_for(index);
    member.log.command = options.command;
    wiring_.attach_pipes(index, member.process.emplace(options));
    member.end.by_action = false;
}

void SystemGroup::perform(const Action& action) {
    Member& member = members_[action.target];
    member.is_paused = action.kind == Action::Kind::pause;
    if (action.kind == Action::Kind::start) {
        reap(action.target);
        earlier_ends_.push_back({action.target, member.end});
        start(action.target);
    } else if (action.kind == Action::Kind::pause) {
        member.process->signal(SIGSTOP);
    } else if (action.kind == Action::Kind::resume) {
        member.process->signal(SIGCONT);
    } else if (!member.process->has_ended()) {
        member.end.by_action = true;
        member.process->signal(action.kind == Action::Kind::kill ? SIGKILL : SIGTERM);
        member.process->signal(SIGCONT);
    }
}

void SystemGroup::reap(SystemIndex index) {
    Member& member = members_[index];
    if (member.process) {
        // What expectations ask of the whole run is carried over from the process before.
        ProcessEnd& end = member.end.process;
        const ProcessEnd earlier =
            std::exchange(end, member.process->stop(scenario_.systems[index].grace));
        end.peak_memory_bytes = std::max(end.peak_memory_bytes, earlier.peak_memory_bytes);
        end.was_spinning = end.was_spinning || earlier.was_spinning;
    }
}

std::string SystemGroup::missing_for_readiness(SystemIndex index) const {
    const Readiness& ready = scenario_.systems[index].ready;
    for (const ChannelIndex channel : ready.ports) {
        if (!wiring_.has_system_bound(channel)) {
            return "nothing is bound to the port of " + scenario_.channels[channel].name;
        }
    }
    for (const std::string& port : ready.named_ports) {
        if (!wiring_.has_system_bound(port)) {
            return "nothing is bound to the port " + port;
        }
    }
    const bool has_logged =
        ready.log.empty() || members_[index].process->has_written_awaited_text();
    return has_logged ? "" : fmt::format("it has not written '{}'", ready.log);
}

bool SystemGroup::has_unexpected_end() const {
    for (SystemIndex index = 0; index < members_.size(); ++index) {
        const Member& member = members_[index];
        if (member.process && !member.end.by_action &&
            (member.process->has_crashed_child() ||
             (!scenario_.systems[index].exits && member.process->has_ended()))) {
            return true;
        }
    }
    return false;
}

bool SystemGroup::have_all_exited() const {
    bool has_any = false;
    for (SystemIndex index = 0; index < members_.size(); ++index) {
        if (scenario_.systems[index].exits && !members_[index].end.by_action) {
            if (!members_[index].process->has_ended()) {
                return false;
            }
            has_any = true;
        }
    }
    return has_any;
}

bool SystemGroup::has_live_process() const {
    return std::ranges::any_of(
        members_, [](const Member& member) { return member.process->has_live_group(); });
}

bool SystemGroup::is_busy() const {
    return std::ranges::any_of(members_,
                               [](const Member& member) { return member.process->is_busy(); });
}

bool SystemGroup::has_paused_system() const {
    return std::ranges::any_of(members_, &Member::is_paused);
}

void SystemGroup::stop_all() {
    // One may end because another is stopped, which is no fault of its own.
    std::vector<bool> was_running;
    for (const Member& member : members_) {
        was_running.push_back(member.process && !member.process->has_ended());
    }
    for (auto index = static_cast<SystemIndex>(members_.size()); index-- > 0;) {
        reap(index);
        members_[index].end.process.was_stopped = was_running[index];
    }
}

std::vector<SystemEnd> SystemGroup::ends() const {
    std::vector<SystemEnd> ends;
    for (const Member& member : members_) {
        if (member.process) {
            ends.push_back(member.end);
        }
    }
    return ends;
}

std::vector<SystemLog> SystemGroup::logs() const {
    std::vector<SystemLog> logs;
    std::ranges::transform(members_, std::back_inserter(logs), &Member::log);
    return logs;
}

}  // namespace northmark::scenarios
