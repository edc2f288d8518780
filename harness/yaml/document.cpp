#include "harness/yaml/document.hpp"

#include <algorithm>
#include <map>
#include <sstream>
#include <utility>

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/mark.h>
#include <yaml-cpp/parser.h>

#include "harness/core/text_input.hpp"

// yaml-cpp's own tree keeps repeated keys, lets aliases form cycles and drops all documents but the
// first. So ours is built from the parser's events.
namespace northmark {
namespace {

using SharedYamlFile = std::shared_ptr<const YamlFile>;

YamlPlace place_at(const SharedYamlFile& file, std::size_t position) {
    const std::string_view before = std::string_view(file->text).substr(0, position);
    const std::size_t line_start = before.rfind('\n') + 1;
    return {file, static_cast<std::uint32_t>(std::ranges::count(before, '\n') + 1),
            static_cast<std::uint32_t>(before.size() - line_start + 1)};
}

YamlPlace place_of(const SharedYamlFile& file, const YAML::Mark& mark) {
    if (mark.is_null() || std::cmp_greater_equal(mark.pos, file->text.size())) {
        return place_at(file, file->text.find_last_not_of(" \t\n") + 1);
    }
    return {file, static_cast<std::uint32_t>(mark.line + 1),
            static_cast<std::uint32_t>(mark.column + 1)};
}

/// The parser would take some of them for the end of the file.
void refuse_control_characters(const SharedYamlFile& file) {
    const auto found = std::ranges::find_if(file->text, [](char octet) {
        return static_cast<unsigned char>(octet) < ' ' && octet != '\n' && octet != '\t';
    });
    if (found != file->text.end()) {
        place_at(file, static_cast<std::size_t>(found - file->text.begin()))
            .fail("a control character: this is not a YAML file");
    }
}

/// Gives `map` the entries of `defaults`, a map or a list of maps, whose keys it lacks.
void merge_defaults(YamlNode& map, const YamlNode& defaults,
                    std::map<std::string, std::uint32_t>& lines_by_key) {
    for (const YamlNode& other : defaults.one_or_more()) {
        for (const YamlEntry& entry : other.entries()) {
            if (lines_by_key.emplace(entry.key.scalar, entry.key.place.line).second) {
                map.map.push_back(entry);
            }
        }
    }
}

/// Turns a node's list of alternating keys and values into its map.
void pair_up(YamlNode& node) {
    std::vector<YamlNode> parts = std::exchange(node.list, {});
    std::map<std::string, std::uint32_t> lines_by_key;
    const YamlNode* defaults = nullptr;
    for (std::size_t index = 0; index + 1 < parts.size(); index += 2) {
        YamlNode& key = parts[index];
        YamlNode& value = parts[index + 1];
        if (!key.is_scalar()) {
            key.fail_expecting("a key");
        }
        const auto [earlier, is_new] = lines_by_key.emplace(key.scalar, key.place.line);
        if (!is_new) {
            key.fail(fmt::format("this key is on line {} already", earlier->second));
        }
        if (value.kind == YamlKind::null) {
            value.place = key.place;  // The parser marks whatever comes next.
        }
        if (key.scalar == "<<" && !key.quoted) {
            defaults = &value;
        } else {
            node.map.push_back({std::move(key), std::move(value)});
        }
    }
    if (defaults != nullptr) {
        merge_defaults(node, *defaults, lines_by_key);
    }
}

class TreeBuilder final : public YAML::EventHandler {
public:
    explicit TreeBuilder(SharedYamlFile file) : file_(std::move(file)) {
        root_.place = place_at(file_, 0);
    }

    YamlNode take_root() { return std::move(root_); }

    void OnDocumentStart(const YAML::Mark& mark) override {
        if (std::exchange(has_document_, true)) {
            place_of(file_, mark).fail("the document has ended, and a file holds only one");
        }
    }
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        add(make(YamlKind::null, mark, ""), anchor);
    }
    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override {
        YamlNode node = make(YamlKind::scalar, mark, tag);
        node.scalar = value;
        node.quoted = tag != "?";
        add(std::move(node), anchor);
    }
    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchored_.find(anchor);
        if (found == anchored_.end()) {
            place_of(file_, mark).fail("an alias may not stand inside what it names");
        }
        charge_copy(found->second, open_.size(), place_of(file_, mark));
        add(found->second, YAML::NullAnchor);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        open_.push_back({make(YamlKind::list, mark, tag), anchor});
    }
    void OnSequenceEnd() override { close(); }
    void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        open_.push_back({make(YamlKind::map, mark, tag), anchor});
    }
    void OnMapEnd() override {
        pair_up(open_.back().node);
        close();
    }

private:
    struct OpenNode {
        YamlNode node;
        YAML::anchor_t anchor;
    };

    YamlNode make(YamlKind kind, const YAML::Mark& mark, std::string_view tag) {
        YamlNode node{.kind = kind, .place = place_of(file_, mark)};
        if (!tag.empty() && tag != "?" && tag != "!" && tag != "tag:yaml.org,2002:str") {
            node.fail("tags are not supported; put text that opens with ! in quotes");
        }
        charge_copy(node, open_.size(), node.place);
        return node;
    }

    void charge_copy(const YamlNode& node, std::size_t depth, const YamlPlace& blamed) {
        if (depth > deepest_yaml_nesting) {
            blamed.fail(fmt::format("nested more than {} deep", deepest_yaml_nesting));
        }
        scalar_octets_ += node.scalar.size();
        if (++nodes_ > most_yaml_nodes || scalar_octets_ > most_yaml_scalar_octets) {
            blamed.fail(fmt::format("over the limit of {} values or {} MiB, aliases expanded",
                                    most_yaml_nodes, most_yaml_scalar_octets >> 20));
        }
        for (const YamlNode& item : node.list) {
            charge_copy(item, depth + 1, blamed);
        }
        for (const YamlEntry& entry : node.map) {
            charge_copy(entry.key, depth + 1, blamed);
            charge_copy(entry.value, depth + 1, blamed);
        }
    }

    void close() {
        OpenNode closed = std::move(open_.back());
        open_.pop_back();
        add(std::move(closed.node), closed.anchor);
    }

    void add(YamlNode node, YAML::anchor_t anchor) {
        if (anchor != YAML::NullAnchor) {
            charge_copy(node, open_.size(), node.place);
            anchored_.insert_or_assign(anchor, node);
        }
        if (open_.empty()) {
            root_ = std::move(node);
        } else {
            open_.back().node.list.push_back(std::move(node));
        }
    }

    SharedYamlFile file_;
    YamlNode root_;
    std::vector<OpenNode> open_;
    std::map<YAML::anchor_t, YamlNode> anchored_;
    bool has_document_ = false;
    std::size_t nodes_ = 0;
    std::size_t scalar_octets_ = 0;
};

std::string syntax_cause(const YAML::Exception& error, std::string_view text) {
    if (error.msg == YAML::ErrorMsg::EOF_IN_SCALAR) {
        return "not valid YAML: a quote is never closed";
    }
    const bool has_tab_indent = text.find("\n\t") != std::string_view::npos;
    return fmt::format("not valid YAML: {}{}", error.msg,
                       has_tab_indent ? " (indent with spaces, not tabs)" : "");
}

YamlNode parse_decoded(std::string text, std::string name) {
    if (text.size() > largest_yaml_text) {
        throw Error(fmt::format("{}: over the limit of {} KiB", name, largest_yaml_text >> 10));
    }
    const auto file = std::make_shared<const YamlFile>(YamlFile{std::move(name), std::move(text)});
    refuse_control_characters(file);
    // Without a last comment, the parser lets an open quote swallow the rest of the file.
    std::istringstream stream(file->text + (file->text.ends_with('\n') ? "#" : "\n#"));
    TreeBuilder builder(file);
    try {
        YAML::Parser parser(stream);
        parser.HandleNextDocument(builder);
        parser.HandleNextDocument(builder);  // The builder refuses it, if there is one.
    } catch (const YAML::Exception& error) {
        place_of(file, error.mark).fail(syntax_cause(error, file->text));
    }
    return builder.take_root();
}

}  // namespace

YamlNode parse_yaml(std::string_view text, std::string name) {
    return parse_decoded(decode_text(text), std::move(name));
}

YamlNode load_yaml(const std::string& path) {
    return parse_decoded(read_text_file(path, largest_yaml_text), path);
}

}  // namespace northmark
