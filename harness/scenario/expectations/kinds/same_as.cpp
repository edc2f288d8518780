#include <list>
#include <unordered_map>

#include "harness/scenario/expectations/comparing_evaluation.hpp"

namespace northmark::scenarios {
namespace {

class SameAs final : public ComparingEvaluation {
public:
    explicit SameAs(const ExpectationText& text) {
        const YamlNode node = long_form(text.node, "from");
        const YamlFields fields = node.fields(keys_of("same_as"));
        read_origin(fields, text);
        read_options(fields, text);
        // A system may take its inputs in turns other than those in which they were sent.
        options_.is_any_order = text.expectation.origin->channels.size() > 1;
    }

    void take_input(const Observed& observed, bool is_selected) override {
        if (!is_selected) {
            return;
        }
        if (window().contains(observed.time)) {
            comparison_->add_to_a({observed.packet, *observed.record});
        }
        if (const auto key = is_near_an_edge(observed.time)
                                 ? identity_of(origin().input_key, observed)
                                 : std::nullopt) {
            sent_near_edge_[*key].push_back(observed.time);
            if (constexpr std::uint64_t octets_each = 256;
                ++noted_ * octets_each > context().scenario.kept_bytes) {
                context().refuse_to_keep(
                    "too many records are on their way at an edge of the window");
            }
        }
    }

    void take_undecodable_input(Duration time, const ComparedRecord& octets) override {
        if (window().contains(time) &&
            origin().filter.selection.admits_damage(octets.category(), std::nullopt)) {
            comparison_->add_to_a(octets);
        }
    }

    /// The output is read by the input's editions, so that both sides are read alike.
    void take_output_packet(const Packet& packet, Duration time) override {
        for_each_selected(
            packet, context().editions[origin().channels.front()],
            [&](ComparedRecord copy, const Record* record) {
                if (window().contains(
                        record != nullptr ? time_of_input({time, packet.number, record}) : time)) {
                    comparison_->add_to_b(std::move(copy));
                }
            });
    }

    Outcome finish() override {
        std::string names;
        for (const ChannelIndex index : origin().channels) {
            names += (names.empty() ? "" : " and ") + context().scenario.channels[index].name;
        }
        return outcome_beside(names);
    }

private:
    [[nodiscard]] const Origin& origin() const { return *context().expectation.origin; }

    void prepare() override {
        comparison_ = std::make_shared<LiveComparison>(options_, context().scenario.kept_bytes);
    }

    static std::optional<std::string> identity_of(const std::vector<FieldName>& key,
                                                  const Observed& observed) {
        return key.empty() ? to_hex(octets_of(observed)) : key_of(key, observed);
    }

    [[nodiscard]] bool is_near_an_edge(Duration time) const {
        constexpr Duration reach = std::chrono::seconds{30};
        const auto is_near = [&](std::optional<Duration> edge) {
            return edge && std::chrono::abs(*edge - time) < reach;
        };
        return is_near(window().from) || is_near(window().until);
    }

    /// A record that was sent just before a window ends comes out after it. So an output belongs to
    /// the window when its input does, and by its own time only if it has none.
    Duration time_of_input(const Observed& output) {
        const auto key =
            sent_near_edge_.empty() ? std::nullopt : identity_of(origin().output_key, output);
        const auto found = key ? sent_near_edge_.find(*key) : sent_near_edge_.end();
        if (found == sent_near_edge_.end()) {
            return output.time;
        }
        const Duration sent = found->second.front();
        found->second.pop_front();
        --noted_;
        if (found->second.empty()) {
            sent_near_edge_.erase(found);
        }
        return sent;
    }

    std::unordered_map<std::string, std::list<Duration>> sent_near_edge_;
    std::uint64_t noted_ = 0;
};

}  // namespace

ExpectationKind same_as_kind() {
    return {"same_as",
            Subject::records,
            false,
            {{"same_as", {"from", "key", "cat", "source", "where", "ignore", "tolerance"}}},
            read_as<SameAs>};
}

}  // namespace northmark::scenarios
