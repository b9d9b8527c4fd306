"""Steps 4–7 for one group: the most degenerate fit that can be certified."""

import logging
from dataclasses import dataclass

import numpy as np

from jcf_reference.arrays import Indices, is_real, norm
from jcf_reference.certified.budget import Budget
from jcf_reference.certified.fit import Fit, joined, measured, plain_fit
from jcf_reference.certified.grow import grow
from jcf_reference.certified.moments import gauss_nodes, may_be_one, multiplicities
from jcf_reference.certified.newton import refine
from jcf_reference.certified.stairs import staircases
from jcf_reference.certified.window import Window
from jcf_reference.drivers.groups import Spectrum
from jcf_reference.errors import ConvergenceError
from jcf_reference.structure.characteristics import Eigenvalue, codimension

log = logging.getLogger("jcf")
NODES = 8


def better(a: Fit, b: Fit) -> Fit:
    return b if (b.codimension, -b.distance) > (a.codimension, -a.distance) else a


@dataclass
class Search:
    spectrum: Spectrum
    radius: float
    budget: Budget

    def certify(self, window, fit):
        fit = refine(window, fit, self.radius, self.budget, self.radius)
        log.info("  proposed %s: %.2g", ", ".join(map(str, fit.structure)), fit.distance / self.radius)
        return fit if fit.distance <= self.radius else None

    def explain(self, window: Window, level: float) -> Fit:
        g = len(window.W)
        log.info("group of %d near %s", g, window.eigenvalues.mean())
        plain = best = plain_fit(window)
        sure = False
        rules = []
        for k in range(1, min(g - 1, NODES) + 1):
            rule = gauss_nodes(window, k)
            rules.append(rule)
            proposal = multiplicities(window, rule)
            if k == 1 and not may_be_one(window, rule[0].value, self.radius):
                continue
            was_sure = sure
            if proposal:
                log.info(" rule %d %s", k, proposal)
                fit, certain = self.follow(window, plain, proposal)
                if fit and better(best, fit) is fit:
                    best, sure = fit, certain
            if was_sure:
                break
        if sure:
            return best
        best = better(best, self.split(window, level, plain))
        seeds = [value for value, _ in best.structure if value.imag >= 0 or not is_real(window.W)]
        for rule in rules[:4]:
            seeds2 = [node.value for node in rule if node.weight.real > 1.5]
            best = better(best, self.grown(window, plain, seeds2))
        best = better(best, self.grown(window, plain, seeds))
        return best

    def grown(self, window, plain, seeds):
        g = len(window.W)
        fit = plain
        for value in sorted(seeds, key=lambda v: v.imag != 0):
            room = g - fit.columns
            pair = is_real(window.W) and value.imag
            fits = grow(window, fit, value, room // 2 if pair else room, self.radius, self.budget)
            if fits: log.info("  grown %s: %.2g", ", ".join(map(str, fits[-1].structure)), fits[-1].distance / self.radius)
            for new in reversed(fits):
                if pair:
                    new = self.certify(window, joined(window, [(new.frame.Q, new.structure)]))
                if new and sum(new.structure[-1].weyr) > 1:
                    fit = new
                    break
        return fit

    def follow(self, window, plain, proposal):
        parts, sure = [], True
        real = is_real(window.W)
        if sum(m * (2 if real and v.imag else 1) for v, m in proposal) > len(window.W):
            return None, False
        for value, m in proposal:
            fit = None
            for path in staircases(window, plain, value, m, self.radius, self.budget)[:4]:
                fit = self.certify(window, measured(window, path.frame, (Eigenvalue(value, path.weyr),)))
                if fit:
                    sure &= path.kept > max(1e3 * self.radius, 30 * path.cost)
                    break
            if not fit:
                fits = grow(window, plain, value, m, self.radius, self.budget)
                if not fits or fits[-1].columns < m:
                    return None, False
                fit, sure = fits[-1], False
            parts.append((fit.frame.Q, fit.structure))
        if len(parts) == 1 and not (real and value.imag):
            return fit, sure
        fit = self.certify(window, joined(window, parts))
        return fit, sure

    def split(self, window, level, plain):
        members = set(window.members.tolist())
        while level > 1e-6 * self.radius:
            level /= 4
            groups = [group for group in self.spectrum.groups(level) if group[0] in members]
            if len(groups) != 1 or len(groups[0]) < len(members):
                break
        else:
            return plain
        parts = self.parts(window, groups, level)
        while parts:
            if sum(f.columns * (2 if is_real(window.W) and not is_real(w.W) else 1) for w, f in parts) <= len(window.W):
                fit = self.certify(window, joined(window, [(w.basis @ f.frame.Q, f.structure) for w, f in parts]))
                if fit:
                    return fit
            parts.remove(max(parts, key=lambda part: part[1].distance**2 / part[1].codimension))
        return plain

    def parts(self, window, groups, level):
        parts = []
        for group in groups:
            if is_real(window.W) and (self.spectrum.eigenvalues[group].imag < 0).all():
                continue
            try:
                inner = window.narrowed(group)
            except ConvergenceError:
                continue
            fit = self.explain(inner, level)
            if fit.structure:
                parts.append((inner, fit))
        return parts
