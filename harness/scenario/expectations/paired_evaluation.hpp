#pragma once

#include <list>
#include <unordered_set>

#include <boost/container/small_vector.hpp>

#include "harness/scenario/expectations/evaluation.hpp"
#include "harness/scenario/expectations/hash_index.hpp"

namespace northmark::scenarios {

/// What became of an input, or where an output came from.
struct Transit {
    const Kept* input = nullptr;   ///< Null for an output that has none.
    const Kept* output = nullptr;  ///< Null for an input that was lost.
    bool is_surplus = false;       ///< The input has had an output already.
    /// Other inputs with its key were on their way too, so the output may be that of another.
    bool is_doubtful = false;
};

/// For the kinds that pair each input with its output. Only inputs that were sent within the
/// window, and that have the key's fields, take part.
///
/// An output never pairs with an input that was sent after it. Of several waiting inputs with its
/// key it takes the one with its octets. Otherwise they pair in order once as many have come out as
/// went in; if that never happens, each output takes the latest input that it can.
class PairedEvaluation : public Evaluation {
public:
    /// How many inputs are remembered after their output, for further outputs with their key.
    static constexpr std::size_t remembered_inputs = 32'768;

    void take_input(const Observed& observed, bool is_selected) final;
    void take_output(const Observed& observed) final;
    Outcome finish() final;

protected:
    virtual void take_transit(const Transit& transit) = 0;
    /// When every input has had its transit.
    [[nodiscard]] virtual Outcome conclude() = 0;

    /// For when none of `sent` inputs came out. Throws `Error` if there were none.
    [[nodiscard]] Outcome nothing_paired(std::string expected, std::uint64_t sent) const;
    [[nodiscard]] bool has_given_up() const { return has_given_up_; }

private:
    struct KeyState {
        std::uint64_t key = 0;
        boost::container::small_vector<Kept, 1> inputs;  ///< That wait for an output.
        std::vector<Kept> outputs;                       ///< Fewer than the inputs.
        std::size_t given_up = 0;                        ///< At the front of `inputs`.
        std::optional<Kept> last_paired;
        bool had_overlap = false;
        bool is_waiting = true;  ///< Which list it is in.
        std::list<KeyState>::iterator place;
    };

    [[nodiscard]] std::optional<std::uint64_t> key_hash(const std::vector<FieldName>& key,
                                                        const Observed& observed) const;
    [[nodiscard]] bool may_follow(const Kept& input, Duration output_time) const;
    bool pair_by_octets(KeyState& state, const Kept& output);
    void pair_in_order(KeyState& state, bool is_doubtful);
    void pair_backwards(KeyState& state);
    void file(KeyState& state);
    void give_up_oldest();
    void report(const Transit& transit);

    HashIndex<KeyState*> states_;
    std::list<KeyState> waiting_;  ///< The one that has waited longest first.
    std::list<KeyState> settled_;
    std::uint64_t held_octets_ = 0;
    /// The keys of recent inputs that are not selected, in two generations.
    std::array<std::unordered_set<std::uint64_t>, 2> unselected_;
    bool has_dropped_input_ = false;
    bool has_given_up_ = false;
};

}  // namespace northmark::scenarios
