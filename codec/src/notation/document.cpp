#include "notation/document.hpp"

#include <array>

#include "embedded.hpp"
#include "northmark/codec/spelling.hpp"
#include "notation/edits.hpp"
#include "notation/presence.hpp"
#include "notation/tree.hpp"
#include "notation/uaps.hpp"

namespace northmark::detail {
namespace {

constexpr std::uint64_t notation_version = 1;
/// An edit may have to look at the whole edition, and an overlay is applied to each of them.
constexpr std::size_t max_edits = 1024;

struct EditStatement {
    std::string_view keyword;
    void (*read)(Scanner&, Definition&, FieldReader&);
};

constexpr auto edit_statements = std::to_array<EditStatement>({
    {"change", edit_change},
    {"replace", edit_replace},
    {"append", edit_append},
    {"fill", edit_fill},
    {"rename", edit_rename},
    {"remove", edit_remove},
});

/// Carries out the statements of one text.
class StatementReader {
public:
    StatementReader(Draft& draft, const NamedShapes& common)
        : definition_(draft.definition),
          vocabulary_(draft.vocabulary),
          fields_(draft.vocabulary, common) {}

    void read(const OutlineLine& line) {
        Scanner scanner(line);
        if (scanner.at_name()) {
            add_part(definition_.items, fields_.read_field(line));
        } else if (scanner.accept_word("shape")) {
            read_shape(scanner);
        } else if (scanner.accept_word("uap")) {
            read_uap(scanner, definition_);
        } else if (scanner.accept_word("frn")) {
            read_frn_change(scanner, definition_);
        } else if (scanner.accept_word("rules")) {
            read_presence_rules(scanner, definition_);
        } else if (scanner.accept_word("requirements")) {
            read_requirements(scanner, definition_);
        } else if (!accept_edit(scanner)) {
            read_setting(scanner);
        }
    }

private:
    bool accept_edit(Scanner& scanner) {
        for (const EditStatement& statement : edit_statements) {
            if (scanner.accept_word(statement.keyword)) {
                if (++edits_ > max_edits) {
                    throw DefinitionError(scanner.line().where(), "more than 1024 changes");
                }
                statement.read(scanner, definition_, fields_);
                return true;
            }
        }
        return false;
    }

    static std::string read_own_word(Scanner& scanner) {
        const std::string_view word = scanner.peek_word();
        if (word.empty() || word.front() < 'a' || word.front() > 'z' ||
            FieldReader::is_keyword(word)) {
            scanner.fail_expecting("a lower-case name that is no keyword");
        }
        return std::string(scanner.word("a name"));
    }

    void read_shape(Scanner& scanner) {
        const std::string name = read_own_word(scanner);
        vocabulary_.shapes.insert_or_assign(name, fields_.read_description(scanner));
    }

    void read_constant(Scanner& scanner) {
        const std::string name = read_own_word(scanner);
        scanner.expect_symbol("=");
        const Scanner before = scanner;
        const Rational value = scanner.rational(vocabulary_.constants);
        if (value.denominator != 1) {
            before.fail_expecting("a whole number");
        }
        vocabulary_.constants[name] = value.numerator;
    }

    static RecordsPerBlock read_records_per_block(Scanner& scanner) {
        if (scanner.accept_word("any")) {
            return RecordsPerBlock::any;
        }
        if (!scanner.accept_word("one")) {
            scanner.fail_expecting("'one' or 'any'");
        }
        return scanner.accept_word("advisory") ? RecordsPerBlock::one_advisory
                                               : RecordsPerBlock::one;
    }

    void read_setting(Scanner& scanner) {
        if (scanner.accept_word("let")) {
            read_constant(scanner);
        } else if (scanner.accept_word("records-per-block")) {
            definition_.records_per_block = read_records_per_block(scanner);
        } else if (scanner.accept_word("inherit-source")) {
            definition_.inherits_source = true;
        } else {
            refuse_statement(scanner);
        }
        scanner.expect_end();
        expect_no_children(scanner.line());
    }

    [[noreturn]] static void refuse_statement(const Scanner& scanner) {
        std::vector<std::string> known{
            "shape",         "uap", "frn", "rules", "requirements", "let", "records-per-block",
            "inherit-source"};
        for (const EditStatement& statement : edit_statements) {
            known.emplace_back(statement.keyword);
        }
        const std::string word(scanner.peek_word());
        if (word.empty()) {
            scanner.fail_expecting("an item or a statement");
        }
        scanner.fail("unknown statement '" + word + '\'' + did_you_mean(word, known));
    }

    Definition& definition_;
    Vocabulary& vocabulary_;
    FieldReader fields_;
    std::size_t edits_ = 0;
};

/// Takes the first of `lines`, which is to be a line of the header.
Scanner take_header_line(OutlineLines& lines, const Location& previous, const std::string& what) {
    if (lines.empty()) {
        throw DefinitionError(previous, "the text ends before " + what);
    }
    const OutlineLine& line = *lines.front();
    lines.erase(lines.begin());
    expect_no_children(line);
    return Scanner(line);
}

void skip_notation_line(OutlineLines& lines) {
    if (lines.empty() || Scanner(*lines.front()).peek_word() != "notation") {
        return;
    }
    Scanner scanner = take_header_line(lines, {}, "");
    scanner.expect_word("notation");
    const Scanner before = scanner;
    if (scanner.whole_number("the version of the notation") != notation_version) {
        before.fail("this Northmark reads notation 1 only");
    }
    scanner.expect_end();
}

void read_overlay_header(Scanner& scanner, DocumentHeader& header) {
    header.kind = DocumentKind::overlay;
    if (!scanner.accept_word("all")) {
        do {
            header.overlaid.push_back(scanner.version());
        } while (scanner.at_digit());
    }
    if (scanner.accept_word("expansion")) {
        header.overlaid_expansion = scanner.version();
    }
}

DocumentHeader take_header(OutlineLines& lines, const Location& start) {
    skip_notation_line(lines);
    DocumentHeader header;
    Scanner first = take_header_line(lines, start, "its 'category' line");
    first.expect_word("category");
    header.category = first.category();
    header.title = first.at('"') ? first.quoted("a title") : "";
    first.expect_end();

    Scanner second = take_header_line(lines, first.line().where(), "its 'edition' line");
    header.where = second.where();
    if (second.accept_word("overlay")) {
        read_overlay_header(second, header);
    } else {
        if (second.accept_word("expansion")) {
            header.kind = DocumentKind::expansion;
        } else if (!second.accept_word("edition")) {
            second.fail_expecting("'edition', 'expansion' or 'overlay'");
        }
        header.version = second.version();
        if (second.accept_word("from")) {
            header.base = second.version();
        }
        header.is_rare = second.accept_word("rare");
    }
    second.expect_end();
    return header;
}

}  // namespace

Draft read_statements(std::string_view embedded_path) {
    const Outline outline(embedded_text(embedded_path));
    OutlineLines lines = outline.top();
    skip_notation_line(lines);
    Draft draft;
    const NamedShapes none;
    StatementReader reader(draft, none);
    for (const OutlineLine* line : lines) {
        reader.read(*line);
    }
    return draft;
}

Document::Document(SharedText source)
    : outline_(std::move(source)),
      statements_(outline_.top()),
      header_(take_header(statements_, outline_.start())) {}

void Document::apply_to(Draft& draft) const {
    draft.is_rare = header_.is_rare;
    static const NamedShapes common = read_statements("common.def").vocabulary.shapes;

    Definition& definition = draft.definition;
    if (header_.kind != DocumentKind::overlay) {
        definition.category = header_.category;
        definition.version = header_.version;
        definition.where = header_.where;
    }
    if (!header_.title.empty()) {
        definition.title = header_.title;
    }
    StatementReader reader(draft, common);
    for (const OutlineLine* line : statements_) {
        reader.read(*line);
    }

    if (header_.kind != DocumentKind::expansion) {
        if (definition.uaps.empty()) {
            throw DefinitionError(header_.where, "this edition has no 'uap'");
        }
    } else if (definition.items.size() != 1 || definition.items.front().name != "RE" ||
               !definition.uaps.empty() ||
               std::ranges::count(definition.presence, "", &PresenceRule::requirement) > 0) {
        throw DefinitionError(header_.where, "an expansion defines the item RE, and nothing else");
    }
}

}  // namespace northmark::detail
