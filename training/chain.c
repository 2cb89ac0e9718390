// The forward filter of a hidden Markov model, with its gradient. tracker/internal/meter/chain.go is its twin.
//
// At each step every state moves on to its successor. Then each kind of change, with its hazard, draws the state
// afresh from the prior among the states of its group. Then the states are weighted by their likelihoods.
#include <stdlib.h>
#include <string.h>

typedef struct {
    int steps, states, kinds;
    const int *before;   // [state]: the one that it follows
    const int *groups;   // [kind, state]: what a change keeps, as a number below that of the states
    const double *share; // [kind, state]: its prior within its group
    const double *prior; // [state]
} Chain;

#define EACH_STATE for (int j = 0; j < c->states; j++)

static void sum_groups(const Chain *c, int kind, double *totals, const double *values) {
    memset(totals, 0, c->states * sizeof *totals);
    EACH_STATE totals[c->groups[kind * c->states + j]] += values[j];
}

// Leaves the distribution before each kind of change, and after the last, in stages.
static void predict(const Chain *c, double *stages, const double *last, const double *hazards) {
    double totals[c->states];
    EACH_STATE stages[j] = last[c->before[j]];
    for (int k = 0; k < c->kinds; k++, stages += c->states) {
        sum_groups(c, k, totals, stages);
        EACH_STATE {
            int at = k * c->states + j;
            stages[c->states + j] = stages[j] + hazards[k] * (c->share[at] * totals[c->groups[at]] - stages[j]);
        }
    }
}

// likelihoods and posteriors are [step, state], and hazards [step, kind].
void forward(const Chain *c, const double *likelihoods, const double *hazards, double *posteriors) {
    double stages[(c->kinds + 1) * c->states], *predicted = stages + c->kinds * c->states;
    for (int t = 0; t < c->steps; t++) {
        double *now = posteriors + t * c->states, total = 0;
        predict(c, stages, t ? now - c->states : c->prior, hazards + t * c->kinds);
        EACH_STATE total += now[j] = predicted[j] * likelihoods[t * c->states + j];
        EACH_STATE now[j] /= total;
    }
}

// Writes the gradients at the log likelihoods and at the hazards.
void backward(const Chain *c, const double *likelihoods, const double *hazards, const double *posteriors,
              const double *by_posteriors, double *by_logs, double *by_hazards) {
    double stages[(c->kinds + 1) * c->states], *predicted = stages + c->kinds * c->states;
    double slope[c->states], carried[c->states], totals[c->states], drawn[c->states], weighted[c->states];
    memset(carried, 0, sizeof carried);
    for (int t = c->steps - 1; t >= 0; t--) {
        const double *now = posteriors + t * c->states, *likelihood = likelihoods + t * c->states;
        predict(c, stages, t ? now - c->states : c->prior, hazards + t * c->kinds);
        double mean = 0, total = 0;
        EACH_STATE {
            slope[j] = carried[j] + by_posteriors[t * c->states + j];
            mean += slope[j] * now[j], total += predicted[j] * likelihood[j];
        }
        EACH_STATE {
            by_logs[t * c->states + j] = (slope[j] - mean) * now[j];
            slope[j] = (slope[j] - mean) * likelihood[j] / total;
        }
        for (int k = c->kinds - 1; k >= 0; k--) {
            const double *stage = stages + k * c->states, *share = c->share + k * c->states;
            const int *group = c->groups + k * c->states;
            EACH_STATE weighted[j] = share[j] * slope[j];
            sum_groups(c, k, totals, stage), sum_groups(c, k, drawn, weighted);
            double by_hazard = 0;
            EACH_STATE {
                by_hazard += slope[j] * (share[j] * totals[group[j]] - stage[j]);
                slope[j] += hazards[t * c->kinds + k] * (drawn[group[j]] - slope[j]);
            }
            by_hazards[t * c->kinds + k] = by_hazard;
        }
        EACH_STATE carried[c->before[j]] = slope[j];
    }
}
