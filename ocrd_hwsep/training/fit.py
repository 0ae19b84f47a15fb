"""From examples to a model: the word classifier, then context and votes on its out-of-fold predictions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ..arrays.raster import members
from ..context.method import Context
from ..errors import InputError
from ..layout import CLASSES, HAND, NOISE, NOWHERE, PRINT, ROUTE_OF, ROUTES, decide
from ..learn.classifier import Classifier, Settings
from ..learn.forest import LINKS, Forest
from ..model.methods import CONTEXTS, LEARNERS, VOTES, feature_names
from ..model.model import Model, Recipe
from ..model.store import bundled_net
from ..net.runtime import Net
from ..runtime.progress import progress
from .class_swap import OPPOSITE, mirrored
from .close_look import Looking
from .examples import UNKNOWN, Examples, likely_classes
from .judges import fit_review
from .net_doubt import swayed
from .rehearsal import rehearsal

WORDS_PER_PAGE = 120  # of each route: the words of a page are much alike, and more pages teach more
RAREST = 6
ROUTE_SHARES = np.array([0.45, 0.45, 0.1])  # of the total weight, whatever the pages hold


@dataclass(eq=False)
class Lesson:
    """The words of a page that are learned from: their rows, classes and weights."""

    page: Examples
    rows: np.ndarray
    classes: np.ndarray
    weights: np.ndarray


def fit(
    examples: Sequence[Examples],
    recipe: Recipe,
    settings: Settings | None = None,
    folds: int = 3,
    net: Net | None = None,
    looking: Looking | None = None,
) -> Model:
    """`net` becomes the model's own, if the recipe needs one; by default the bundled model's.

    With `looking`, which needs the pixels of the examples' pages, the model gets a close look.
    """
    settings = settings or Settings()
    lessons = plan(examples, recipe, settings.seed)
    fold = assign_folds(examples, folds)
    fold_of, guess_of, curve = dict(zip(examples, fold)), dict[Examples, np.ndarray](), dict[str, list[float]]()
    for number in progress(range(fold.max() + 1), "Training the folds"):
        held_out = [lesson for lesson in lessons if fold_of[lesson.page] == number]
        # A single page has nothing to stand in for it.
        training = [lesson for lesson in lessons if fold_of[lesson.page] != number] or held_out
        classifier = fit_words(training, recipe, settings)
        guess_of |= {page: classifier.predict(page.columns) for page in compress(examples, fold == number)}
        curve = curve or (learning_curve(classifier, training, held_out) if held_out else {})
    guesses = [guess_of[lesson.page] for lesson in lessons]
    for _ in progress([recipe], "Training on all words"):
        model = Model(recipe, feature_names(recipe.features), fit_words(lessons, recipe, settings), curve=curve)
    model.arrays = rehearsal(examples, settings.seed)
    model.contexts = fit_contexts(lessons, guesses, settings.seed)
    relabel, learned = CONTEXTS[recipe.context].relabel, model.contexts.get(recipe.context)
    relabelled = {
        page: relabel(page.words, guess, learned) if len(guess) else guess for page, guess in guess_of.items()
    }
    model.votes = fit_votes(lessons, [relabelled[lesson.page] for lesson in lessons], settings.seed)
    if recipe.mapped:
        model.net = net or bundled_net()
        first, second = ([guesses[page] for page in examples] for guesses in (guess_of, relabelled))
        model.judges, model.close_look = fit_review(examples, first, second, settings.seed, looking)
    return model


def resume(model: Model, examples: Sequence[Examples], settings: Settings) -> Model:
    """Boost on from the model's trees. Context and votes stay, since no fold could be held out of the old trees."""
    if not isinstance(model.classifier, Forest):
        raise InputError(f"only boosted trees can be resumed, and this model's learner is '{model.recipe.learner}'")
    lessons = plan(examples, model.recipe, settings.seed)
    return replace(model, classifier=fit_words(lessons, model.recipe, replace(settings, resume=model.classifier)))


def learned_as(recipe: Recipe) -> np.ndarray:
    """For each class, and last for `UNKNOWN`, the class that the recipe learns in its place."""
    known = [CLASSES.index(name) for name in recipe.classes]
    alike = (
        [kind] * (kind in known) + [k for k in known if ROUTE_OF[k] == route] for kind, route in enumerate(ROUTE_OF)
    )
    return np.array([*(choices[0] if choices else UNKNOWN for choices in alike), UNKNOWN])


def plan(examples: Sequence[Examples], recipe: Recipe, seed: int) -> list[Lesson]:
    """Choose the words, and weigh them so that no large collection and no route drowns the others."""
    random, table = np.random.default_rng(seed), learned_as(recipe)
    lessons, counts = [], {page.collection: np.zeros(len(ROUTES)) for page in examples}
    for page in examples:
        classes = table[likely_classes(page)]
        known = np.flatnonzero(classes != UNKNOWN)
        if len(known):
            chosen = [random.permutation(known[same])[:WORDS_PER_PAGE] for same in members(ROUTE_OF[classes[known]])]
            rows = np.sort(np.concatenate(chosen))
            on_page = np.bincount(ROUTE_OF[classes[known]], minlength=len(ROUTES))
            # The few words that differ from the rest of their page are the ones that users look for.
            rarity = np.r_[(on_page[:NOWHERE].max() / on_page[:NOWHERE].clip(1)).clip(1, RAREST) ** 0.5, 1]
            lessons.append(Lesson(page, rows, classes[rows], rarity[ROUTE_OF[classes[rows]]]))
            counts[page.collection] += np.bincount(ROUTE_OF[classes[rows]], lessons[-1].weights, len(ROUTES))
    words = sum(counts.values(), np.zeros(len(ROUTES)))
    for route in (PRINT, HAND):
        if not words[route]:
            raise InputError(f"no word is labelled as {ROUTES[route]}: training needs both print and handwriting")
    weight = {collection: (count + 500) ** -0.5 for collection, count in counts.items()}
    totals = sum(weight[collection] * count for collection, count in counts.items())
    balance = ROUTE_SHARES * words.sum() / np.maximum(totals, 1e-9)
    balance[NOWHERE] = min(balance[NOWHERE], balance[:NOWHERE].max())
    for lesson in lessons:
        lesson.weights *= (weight[lesson.page.collection] * balance)[ROUTE_OF[lesson.classes]]
    return lessons


def assign_folds(pages: Sequence[Examples], folds: int) -> np.ndarray:
    """A fold for each page. Repositories stay whole, and are dealt out in order of their handwritten share."""
    groups = np.unique([page.repository or page.collection for page in pages], return_inverse=True)[1]
    if groups.max() + 1 < 2 * folds:
        groups = np.arange(len(pages))
    hand = np.bincount(groups, [page.page_ink[ROUTE_OF == HAND].sum() for page in pages])
    share = hand / np.bincount(groups, [page.page_ink.sum() + 1 for page in pages])
    return (np.argsort(np.argsort(share.round(1), kind="stable")) % folds)[groups]


def learn(learner: str, lessons: Sequence[Lesson], columns: Iterable[np.ndarray], settings: Settings) -> Classifier:
    """Train on the lessons' words; `columns` has a row for every word of each lesson's page."""
    rows = np.vstack([page[lesson.rows] for lesson, page in zip(lessons, columns)])
    classes, weights = np.concatenate([x.classes for x in lessons]), np.concatenate([x.weights for x in lessons])
    return LEARNERS[learner](rows, classes, weights / weights.mean(), settings)


def fit_words(lessons: Sequence[Lesson], recipe: Recipe, settings: Settings) -> Classifier:
    columns: Iterable[np.ndarray] = (lesson.page.columns for lesson in lessons)
    if not recipe.mapped:
        return learn(recipe.learner, lessons, columns, settings)
    names = feature_names(recipe.features)
    columns = (swayed(page, names, (settings.seed, number)) for number, page in enumerate(columns))
    return learn(recipe.learner, lessons, columns, settings)


def fit_contexts(lessons: Sequence[Lesson], guesses: Sequence[np.ndarray], seed: int) -> dict[str, Classifier]:
    learned = {name: method for name, method in CONTEXTS.items() if method.learner}
    return {name: fit_context(learned[name], lessons, guesses, seed) for name in progress(learned, "Learning context")}


def fit_context(method: Context, lessons: Sequence[Lesson], guesses: Sequence[np.ndarray], seed: int) -> Classifier:
    assert method.columns and method.learner
    if method.impartial:
        random = np.random.default_rng(seed)
        lessons = [*lessons, *(replace(lesson, classes=OPPOSITE[lesson.classes]) for lesson in lessons)]
        guesses = [*guesses, *(mirrored(random, guess) for guess in guesses)]
    columns = [method.columns(lesson.page.words, guess) for lesson, guess in zip(lessons, guesses)]
    return learn(method.learner, lessons, columns, Settings(seed=seed))


def fit_votes(lessons: Sequence[Lesson], guesses: Sequence[np.ndarray], seed: int) -> dict[str, Classifier]:
    ballots, classes = [], []
    for lesson, guess in zip(lessons, guesses):
        page = lesson.page
        voters = np.flatnonzero(decide(guess) != NOISE)
        for region in (voters[same] for same in members(page.words.region[voters])):
            kind = page.region_classes[page.words.region[region[0]]]
            if kind == UNKNOWN and (known := page.classes[region] != UNKNOWN).any():
                # A mixed region belongs to whatever has most of its ink.
                kind = decide(page.word_ink[region[known]].sum(axis=0) * (ROUTE_OF != NOWHERE) + 1e-9)
            if kind != UNKNOWN:
                ballots.append((page.words.ink[region], guess[region]))
                classes.append(kind)
    votes = {}
    for name, vote in VOTES.items():
        if vote.columns and vote.learner and ballots:
            columns = np.array([vote.columns(*ballot) for ballot in ballots])
            votes[name] = LEARNERS[vote.learner](columns, np.array(classes), np.ones(len(classes)), Settings(seed=seed))
    return votes


def learning_curve(classifier: Classifier, training: list[Lesson], held_out: list[Lesson]) -> dict[str, list[float]]:
    """The share of words on the wrong route as trees are added, on a sample of each side of one fold."""
    if not isinstance(classifier, Forest) or not len(classifier.roots):
        return {}
    stops = np.unique(np.geomspace(1, len(classifier.roots), 40).round().astype(int))
    curve = {"trees": stops.tolist()}
    for name, lessons in (("train", training), ("held_out", held_out)):
        step = sum(len(lesson.rows) for lesson in lessons) // 4000 + 1
        leaves = classifier.leaves(np.vstack([lesson.page.columns[lesson.rows[::step]] for lesson in lessons]))
        routes = ROUTE_OF[np.concatenate([lesson.classes[::step] for lesson in lessons])]
        steps = [classifier.value[part].sum(axis=1) for part in np.split(leaves, stops[:-1], axis=1)]
        guesses = (LINKS[classifier.link][0](classifier.bias + scores) for scores in np.cumsum(steps, axis=0))
        curve[name] = [round(float(np.mean(ROUTE_OF[decide(guess)] != routes)), 5) for guess in guesses]
    return curve
