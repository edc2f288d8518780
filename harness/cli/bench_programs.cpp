#include "harness/cli/bench_programs.hpp"

#include <filesystem>

#include <fmt/core.h>
#include <malloc.h>

#include "harness/cli/options/input_options.hpp"
#include "harness/compare/decoders/comparison.hpp"
#include "harness/io/packet_writer.hpp"
#include "harness/records/field_path.hpp"
#include "harness/support/interrupt.hpp"
#include "harness/support/output_file.hpp"
#include "harness/support/scratch_folder.hpp"
#include "harness/support/yaml/document.hpp"

namespace northmark::cli {

namespace {

/// Our own program, with this command's options for reading the input.
std::vector<std::string> own_command(const std::string& name, const std::string& input,
                                     const Arguments& arguments) {
    std::vector<std::string> command = bench::command_words(name, input);
    command.front() = std::filesystem::read_symlink("/proc/self/exe");
    for (const char* option : {"container", "skip-head", "skip-tail", "filter"}) {
        if (const auto text = arguments.text(option)) {
            command.push_back(fmt::format("--{}={}", option, *text));
        }
    }
    for (const char* option : {"edition", "specs", "port"}) {
        for (const std::string& text : arguments.texts(option)) {
            command.push_back(fmt::format("--{}={}", option, text));
        }
    }
    return command;
}

/// Writes the input's first packet in the same container. Empty if there is none.
std::string write_first_packet(const Arguments& arguments, const ScratchFolder& folder) {
    const auto recording = open_recordings(arguments.operands(), input_options_from(arguments));
    const Packet* packet = recording->next();
    if (packet == nullptr) {
        return "";
    }
    const Container container = recording->inputs().front().container.value_or(Container::raw);
    std::string path = fmt::format("{}/first.{}", folder.path(), extension_of(container));
    const auto writer = open_writer(
        path,
        {.container = container == Container::pcap ? Container::pcap_microseconds : container});
    writer->write(*packet);
    writer->commit();
    return path;
}

std::optional<DecoderOptions> decoder_options_from(const Arguments& arguments,
                                                   const Catalog& catalog) {
    const auto adapter = arguments.text("adapter");
    for (const std::string option : {"only", "ignore", "mapping", "save-mapping"}) {
        if (arguments.has(option) && (option.ends_with("mapping") ? adapter != "auto" : !adapter)) {
            throw Error(fmt::format("--{} needs --adapter{}", option,
                                    option.ends_with("mapping") ? " auto" : ""));
        }
    }
    if (!adapter) {
        return std::nullopt;
    }
    const auto format = parse_decoder_format(*adapter);
    if (!format) {
        throw Error(fmt::format("--adapter takes auto, jsonl or tshark, not '{}'", *adapter));
    }
    if (!arguments.has("against")) {
        throw Error("--adapter needs --against");
    }
    DecoderOptions options{.format = *format, .takes_start_only = true};
    for (const std::string& path : arguments.list("only")) {
        options.only.push_back(FieldPath(path, catalog).text());
    }
    for (const std::string& path : arguments.list("ignore")) {
        options.ignored.push_back(FieldPath(path, catalog).text());
    }
    if (const auto path = arguments.text("mapping")) {
        options.mapping = read_mapping(load_yaml(*path), catalog);
    }
    return options;
}

bench::ProgramResult verify(const bench::TimedProgram& program, DecoderOptions options,
                            const Arguments& arguments) {
    constexpr std::size_t most_verified_octets = std::size_t{64} << 20;
    bench::ProgramResult result{.name = program.name};
    std::string printed;
    try {
        printed = bench::output_of(program, most_verified_octets);
    } catch (const Error& error) {
        result.failure = error.what();
        return result;
    }
    options.is_text_cut = printed.size() == most_verified_octets;
    Reading reading(arguments, input_options_from(arguments));
    const DecoderComparison comparison =
        compare_decoder(reading.packets(), reading.editions(), printed, options);
    result.verification = describe(comparison);
    result.is_wrong = !comparison.agrees();
    result.failure = result.is_wrong ? "it is not timed, since its values are wrong" : "";
    if (const auto path = arguments.text("save-mapping"); path && !comparison.mapping.empty()) {
        OutputFile file(*path, std::vector{arguments.operands().front(),
                                           arguments.text("mapping").value_or("")});
        file.write(to_yaml(comparison.mapping));
        file.commit();
    }
    return result;
}

}  // namespace

void declare_against_options(po::options_description& options) {
    auto add = options.add_options();
    add("against", values("COMMAND"),
        "also time this decoder as a whole process, beside ours; {} stands for the input");
    add("adapter", value("NAME"), "first verify the values that it prints: auto, jsonl or tshark");
    add("only", values("PATHS"), "verify nothing but these fields");
    add("ignore", values("PATHS"), "do not verify these fields");
    add("mapping", value("FILE"), "pin the keys of --adapter auto");
    add("save-mapping", value("FILE"), "write the mapping that --adapter auto used");
}

std::vector<bench::ProgramResult> compare_programs(const Arguments& arguments, Reading& reading,
                                                   std::size_t runs) {
    const auto decoder = decoder_options_from(arguments, reading.catalog());
    if (!arguments.has("against")) {
        return {};
    }
    const std::vector<std::string>& inputs = arguments.operands();
    if (inputs.size() != 1 || !std::filesystem::is_regular_file(inputs.front()) ||
        arguments.has("hex")) {
        throw Error("--against needs one file as the input, to hand to the other decoder");
    }
    catch_interrupts();
    const ScratchFolder folder;
    const std::string first = write_first_packet(arguments, folder);
    std::vector<bench::TimedProgram> programs;
    for (const char* words : {"check", "decode --format jsonl"}) {
        const std::string name = fmt::format("northmark {} --threads 1 {{}}", words);
        programs.push_back({name, own_command(name, inputs.front(), arguments), true,
                            own_command(name, first, arguments)});
    }
    std::vector<bench::ProgramResult> refused;
    std::vector<std::string> verifications(programs.size());
    for (const std::string& command : arguments.texts("against")) {
        bench::TimedProgram program{command, bench::command_words(command, inputs.front()), false,
                                    bench::command_words(command, first)};
        bench::ProgramResult verified =
            decoder ? verify(program, *decoder, arguments) : bench::ProgramResult{};
        if (verified.failure.empty()) {
            programs.push_back(std::move(program));
            verifications.push_back(std::move(verified.verification));
        } else {
            refused.push_back(std::move(verified));
        }
    }
    // The kernel counts a child's peak memory from what its parent holds.
    ::malloc_trim(0);
    std::vector<bench::ProgramResult> results = bench::time_programs(programs, runs);
    for (std::size_t index = 0; index < results.size(); ++index) {
        results[index].verification = std::move(verifications[index]);
    }
    std::ranges::move(refused, std::back_inserter(results));
    return results;
}

}  // namespace northmark::cli
