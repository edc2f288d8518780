#include "notation/uaps.hpp"

#include <algorithm>

namespace northmark::detail {
namespace {

constexpr std::uint32_t max_uap_slots = 255;
constexpr std::size_t max_uaps = 64;

bool at_uap_slot(const Scanner& scanner) {
    return scanner.at_name() || scanner.at('-');
}

void read_uap_slots(Scanner& scanner, std::vector<std::string>& slots) {
    while (at_uap_slot(scanner)) {
        if (slots.size() == max_uap_slots) {
            scanner.fail("a UAP may not have more than 255 FRNs");
        }
        slots.emplace_back(scanner.word("an item"));
    }
}

void read_uap_selector(Scanner& scanner, Definition& definition, Uap& uap) {
    scanner.expect_word("when");
    const Scanner before = scanner;
    const std::string_view selector = scanner.word("the field that selects this UAP");
    if (!definition.uap_selector.empty() && definition.uap_selector != selector) {
        before.fail("the other UAPs are selected by " + definition.uap_selector);
    }
    definition.uap_selector = selector;
    scanner.expect_symbol("=");
    do {
        uap.selected_by.push_back(scanner.whole_number("a raw value"));
    } while (!scanner.at_end());
}

}  // namespace

Uap* uap_named(Definition& definition, std::string_view name) {
    const auto found = std::find_if(definition.uaps.begin(), definition.uaps.end(),
                                    [&](const Uap& uap) { return uap.name == name; });
    return found == definition.uaps.end() ? nullptr : &*found;
}

void read_uap(Scanner& scanner, Definition& definition) {
    Uap uap{.where = scanner.line().where()};
    if (!scanner.at_end() && !at_uap_slot(scanner)) {
        uap.name = scanner.word("the name of a UAP");
        read_uap_selector(scanner, definition, uap);
    }
    read_uap_slots(scanner, uap.items);
    scanner.expect_end();
    for (const OutlineLine& line : scanner.line().below) {
        Scanner continuation(line);
        read_uap_slots(continuation, uap.items);
        continuation.expect_end();
    }
    if (uap.items.empty()) {
        scanner.fail_expecting("the items of the UAP");
    }
    add_uap(definition, std::move(uap));
}

void add_uap(Definition& definition, Uap uap) {
    if (Uap* earlier = uap_named(definition, uap.name)) {
        if (earlier->where.source == uap.where.source) {
            throw DefinitionError(uap.where, "this UAP is already defined");
        }
        *earlier = std::move(uap);
    } else if (definition.uaps.size() == max_uaps) {
        throw DefinitionError(uap.where, "more than 64 UAPs");
    } else {
        definition.uaps.push_back(std::move(uap));
    }
}

void read_frn_change(Scanner& scanner, Definition& definition) {
    const std::size_t first = scanner.number_between(1, max_uap_slots, "an FRN") - 1;
    std::vector<std::string> slots;
    read_uap_slots(scanner, slots);
    if (slots.empty()) {
        scanner.fail_expecting("an item");
    }
    const Scanner before = scanner;
    Uap* uap = uap_named(definition, scanner.accept_word("in") ? scanner.word("a UAP") : "");
    if (uap == nullptr) {
        before.fail("expected 'in' and the name of one of the edition's UAPs");
    }
    scanner.expect_end();
    expect_no_children(scanner.line());

    uap->items.resize(std::max(uap->items.size(), first + slots.size()), Uap::spare);
    std::move(slots.begin(), slots.end(), uap->items.begin() + static_cast<std::ptrdiff_t>(first));
    uap->where = scanner.line().where();
}

}  // namespace northmark::detail
