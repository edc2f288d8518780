#include "harness/support/yaml/detail/tree_builder.hpp"

#include <algorithm>
#include <map>
#include <sstream>
#include <utility>

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/mark.h>
#include <yaml-cpp/parser.h>

#include "harness/support/yaml/document.hpp"

namespace northmark::yaml_detail {
namespace {

YamlPlace place_of(const SharedYamlFile& file, const YAML::Mark& mark) {
    if (mark.is_null() || std::cmp_greater_equal(mark.pos, file->text.size())) {
        return place_at(file, file->text.find_last_not_of(" \t\n") + 1);
    }
    return {file, static_cast<std::uint32_t>(mark.line + 1),
            static_cast<std::uint32_t>(mark.column + 1)};
}

YamlPlace place_of_dash_before(const SharedYamlFile& file, const YAML::Mark& mark) {
    const std::string_view before =
        std::string_view(file->text).substr(0, static_cast<std::size_t>(mark.pos));
    const std::size_t dash = before.rfind('-');
    const auto lines_between = std::ranges::count(before.substr(dash + 1), '\n');
    const auto lines_added = mark.pos > std::ssize(file->text) && !file->text.ends_with('\n');
    return {file, static_cast<std::uint32_t>(mark.line + 1 - lines_between - (lines_added ? 1 : 0)),
            static_cast<std::uint32_t>(dash - before.rfind('\n', dash))};
}

/// The parser reports a lone ! before a value as it reports quotes, so only the text tells.
bool opens_with_tag(std::string_view text, const YAML::Mark& mark) {
    auto at = static_cast<std::size_t>(mark.pos);
    if (at < text.size() && text[at] == '&') {
        at = text.find_first_not_of(" \t\n", text.find_first_of(" \t\n", at));
    }
    return at < text.size() && text[at] == '!';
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
        if (++documents_ == 2) {
            second_document_ = place_of(file_, mark);
        } else if (documents_ > 2) {
            refuse_second_document();
        }
    }
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        if (documents_ > 1) {
            return;  // A closing "---" opens an empty document.
        }
        YamlNode node = make(YamlKind::null, mark, "");
        if (!open_.empty() && open_.back().is_block_list) {
            // The parser marks whatever comes next.
            node.place = place_of_dash_before(file_, mark);
        }
        add(std::move(node), anchor);
    }
    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override {
        YamlNode node = make(YamlKind::scalar, mark, tag);
        if (value.find('\0') != std::string::npos) {
            node.fail("a zero character would cut this text short");
        }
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
                         YAML::EmitterStyle::value style) override {
        const bool is_block = style == YAML::EmitterStyle::Block;
        open_.push_back({make(YamlKind::list, mark, tag), anchor, is_block});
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
        bool is_block_list = false;
    };

    [[noreturn]] void refuse_second_document() const {
        second_document_.fail("the document has ended, and a file holds only one");
    }

    YamlNode make(YamlKind kind, const YAML::Mark& mark, std::string_view tag) {
        YamlNode node{.kind = kind, .place = place_of(file_, mark)};
        if (documents_ > 1) {
            refuse_second_document();
        }
        const bool is_untagged =
            tag.empty() || tag == "?" || (tag == "!" && !opens_with_tag(file_->text, mark));
        if (!is_untagged && tag != "tag:yaml.org,2002:str") {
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
    int documents_ = 0;
    YamlPlace second_document_;
    std::size_t nodes_ = 0;
    std::size_t scalar_octets_ = 0;
};

/// What an editor or a web page may have put into the text, and the parser's message cannot show.
std::string_view hint_on_stray_characters(std::string_view text) {
    if (text.starts_with("```")) {
        return " (take out the lines with ```)";
    }
    if (text.find("\n\t") != std::string_view::npos) {
        return " (indent with spaces, not tabs)";
    }
    const bool has_no_break_space = text.find("\u00a0") != std::string_view::npos;
    return has_no_break_space ? " (the file has a no-break space, which YAML takes for a letter)"
                              : "";
}

std::string syntax_cause(const YAML::Exception& error, std::string_view text) {
    namespace Message = YAML::ErrorMsg;
    const std::pair<std::string_view, std::string_view> plainer[] = {
        {Message::EOF_IN_SCALAR, "a quote is never closed"},
        {Message::END_OF_MAP, "this belongs to no key; look at its indentation"},
        {Message::END_OF_SEQ, "this is no item of the list; look at its indentation"},
        {Message::END_OF_SEQ_FLOW, "expected ',' or ']'"},
        {Message::END_OF_MAP_FLOW, "expected ',' or '}'"},
        {Message::MAP_VALUE, "no key can stand here; text with ': ' goes in quotes"},
        {Message::INVALID_ESCAPE, "an unknown escape; 'single quotes' keep a backslash"},
    };
    std::string_view cause = error.msg;
    for (const auto& [theirs, ours] : plainer) {
        if (error.msg == theirs || (theirs.ends_with(' ') && error.msg.starts_with(theirs))) {
            cause = ours;
        }
    }
    const auto at = static_cast<std::size_t>(error.mark.pos);
    if (at < text.size() && text[at] == '?') {
        cause = "inside [...] or {...}, text with a '?' goes in quotes";
    }
    return fmt::format("not valid YAML: {}{}", cause, hint_on_stray_characters(text));
}

}  // namespace

YamlPlace place_at(const SharedYamlFile& file, std::size_t position) {
    const std::string_view before = std::string_view(file->text).substr(0, position);
    const std::size_t line_start = before.rfind('\n') + 1;
    return {file, static_cast<std::uint32_t>(std::ranges::count(before, '\n') + 1),
            static_cast<std::uint32_t>(before.size() - line_start + 1)};
}

YamlNode build_yaml_tree(const SharedYamlFile& file) {
    // Without a last comment, the parser lets an open quote swallow the rest of the file.
    std::istringstream stream(file->text + (file->text.ends_with('\n') ? "#" : "\n#"));
    TreeBuilder builder(file);
    try {
        YAML::Parser parser(stream);
        // The builder refuses what follows the first document.
        while (parser.HandleNextDocument(builder)) {
        }
    } catch (const YAML::Exception& error) {
        place_of(file, error.mark).fail(syntax_cause(error, file->text));
    }
    return builder.take_root();
}

}  // namespace northmark::yaml_detail
