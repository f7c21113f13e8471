"""One step of Caliendo and Parro's model of sectors. `solver.sector_model` says when it applies."""

import math
from typing import NamedTuple

from gtrade.numerics.arrays import Floats
from gtrade.numerics.compiled import ANY_ORDER, loop
from gtrade.numerics.elementary import exp, log
from gtrade.shocks.kernels.baskets import sum_buyers, sum_rows

PASS_THROUGH = 0.85
"""Roughly how much of a rise in wages reaches costs. It sets the speed alone."""


class Sectors(NamedTuple):
    """The data after the shock. Unless it says otherwise, an array is (country, sector)."""

    theta: Floats
    """(sector,)"""
    labor_share: Floats
    input_share: Floats
    """Of costs. (country, input, buying sector)"""
    final_share: Floats
    paid: Floats
    """Each origin's share of a market, at sellers' base costs and an unchanged index. (destination, origin, sector)"""
    received: Floats
    """The same, net of tariffs."""
    wage_bill: Floats
    """(country,)"""
    deficit: Floats
    """(country,)"""
    deficit_share: Floats
    """Of world income, where deficits follow it. (country,)"""


class Steps(NamedTuple):
    """What sets the size of a step, and never where the steps end. (country, sector)"""

    unit: Floats
    """Of each market's spending."""
    own: Floats
    """The country's own share of each market."""
    passed_on: Floats
    """What a unit spent in a market adds to the country's spending on inputs, along all its own supply chains."""
    input_mix: Floats
    """Each market's share of that spending."""
    wage: Floats
    """The rise in a wage for each log point of excess demand for labour. (country,)"""


class Implied(NamedTuple):
    """What a guess implies. (country, sector)"""

    cost: Floats
    """The log change."""
    appeal: Floats
    """The gross change in cost, to the power −θ."""
    market: Floats
    """The same for a market's price."""
    output: Floats
    inputs: Floats
    """What a country's sectors spend on each input."""
    other_income: Floats
    """Revenue and the deficit. (country,)"""


@loop(fastmath=ANY_ORDER)
def imply(model: Sectors, unit: Floats, guess: Floats, new: Implied) -> None:
    """T2 to T10 and T15: fill what a `guess` implies.

    A country's row of it holds its log wage, θ times the log price of each market, and each market's spending.
    """
    (countries, sectors), theta, world_income = new.cost.shape, model.theta, 0.0
    for n in range(countries):
        price, cost, appeal, labor_share = new.market[n], new.cost[n], new.appeal[n], model.labor_share[n]
        for j in range(sectors):
            price[j], new.output[n, j] = guess[n, 1 + j] / theta[j], 0
        sum_rows(model.input_share[n], 0, sectors, price, cost)
        for j in range(sectors):
            cost[j] += labor_share[j] * guess[n, 0]
            appeal[j] = exp(-theta[j] * cost[j])
    for n in range(countries):
        index, demand, spending, revenue = new.market[n], new.inputs[n], guess[n, 1 + sectors :], 0.0
        for j in range(sectors):
            index[j] = 0
        for m in range(countries):
            shares, appeal = model.paid[n, m], new.appeal[m]
            for j in range(sectors):
                index[j] += shares[j] * appeal[j]
        for j in range(sectors):
            # A market that buys nothing keeps its price.
            spent, index[j] = (spending[j] * unit[n, j], index[j]) if index[j] else (0.0, 1.0)
            demand[j], revenue = spent / index[j], revenue + spent
        for m in range(countries):
            shares, appeal, output = model.received[n, m], new.appeal[m], new.output[m]
            for j in range(sectors):
                sold = shares[j] * appeal[j] * demand[j]
                output[j], revenue = output[j] + sold, revenue - sold
        new.other_income[n] = revenue + model.deficit[n]
        world_income += revenue + model.wage_bill[n]
    for n in range(countries):
        new.other_income[n] += model.deficit_share[n] * world_income
        sum_buyers(model.input_share[n], 0, sectors, new.output[n], new.inputs[n])


@loop(fastmath=ANY_ORDER)
def step(model: Sectors, steps: Steps, guess: Floats, new: Implied, move: Floats) -> None:
    """T8, T12 and T13: fill the `move` from a guess towards what it implies, laid out as the guess is.

    Gaps in spending and prices are followed down the country's own supply chains, and on to its wage.
    """
    (countries, sectors), theta, before, after = new.cost.shape, model.theta, 0.0, 0.0
    for n in range(countries):
        income = model.wage_bill[n] * math.exp(guess[n, 0]) + new.other_income[n]
        price, spending, on_inputs, input_price, wages = move[n, 1:], move[n, 1 + sectors :], 0.0, 0.0, 0.0
        for j in range(sectors):
            price[j] = (-log(new.market[n, j]) - guess[n, 1 + j]) / theta[j]
            input_price += steps.input_mix[n, j] * price[j]
        for j in range(sectors):
            spent = new.inputs[n, j] + model.final_share[n, j] * income
            spending[j] = spent - guess[n, 1 + sectors + j] * steps.unit[n, j]
            on_inputs += steps.passed_on[n, j] * spending[j]
        for j in range(sectors):
            more = spending[j] + steps.input_mix[n, j] * on_inputs
            wages += model.labor_share[n, j] * (new.output[n, j] + steps.own[n, j] * more)
            price[j], spending[j] = price[j] + steps.passed_on[n, j] * input_price, more / steps.unit[n, j]
        move[n, 0] = steps.wage[n] * (math.log(wages / model.wage_bill[n]) - guess[n, 0])
        before, after = before + model.wage_bill[n], after + wages
    for n in range(countries):
        move[n, 0] = rise = move[n, 0] - math.log(after / before)
        for j in range(sectors):
            move[n, 1 + j] = theta[j] * (move[n, 1 + j] + PASS_THROUGH * steps.own[n, j] * rise)
