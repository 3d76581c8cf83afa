"""Runs the quality checks over a log's columns, and says what they found."""

import numpy as np

from fielddata.channels import point_checks
from fielddata.channels.channel import Channel
from fielddata.channels.mapping import Mapped
from fielddata.channels.point_checks import Flag
from fielddata.times.undated import usual_step
from physics.arrays import Array, Mask
from physics.messages import Message

_DAMAGED_SHARE = 0.2
_LISTED = 8


def check_channels(
    mapped: list[Mapped], time_s: Array, untimed: Mask, notes: list[Message], own_step_s: float | None = None
) -> list[Channel]:
    """Channels with their flags. Values are checked where the role, or the unit, tells what is possible."""
    step_s = own_step_s or usual_step(time_s)
    channels = []
    for column in mapped:
        flags = np.zeros(len(time_s), np.uint8)
        flags[np.isnan(column.values)], flags[column.coded] = Flag.MISSING, Flag.CODE
        channels.append(
            Channel(
                column.name,
                column.unit,
                column.unit_guessed,
                column.role,
                column.values,
                flags,
                light=column.light,
            )
        )
    checked = [c for c in channels if c.role or c.light or c.quantity == "temperature"]
    in_order = not (time_s[1:] < time_s[:-1]).any()
    order = np.arange(len(time_s)) if in_order else np.argsort(time_s, kind="stable")
    backward = point_checks.backward_times(time_s)
    for channel in checked:
        _mark_impossible(channel, step_s, notes)

    flowing = any(channel.role in ("flow", "inlet") for channel in checked)
    air = [c.si(step_s)[c.flags == Flag.GOOD.value][:9] for c in checked if c.role == "ambient"]
    air_k = float(np.median(air[0])) if air and len(air[0]) else np.nan

    def mark_spikes(channel: Channel, garbled: Mask) -> None:
        every = in_order and not channel.flags.any()
        rows = order if every else order[((channel.flags == Flag.GOOD.value) & ~backward)[order]]
        if len(rows):
            part = slice(None) if every else rows
            si, quantity = channel.si(step_s)[part], channel.quantity or ""
            found = point_checks.spikes(si, channel.role, quantity, step_s, garbled[part], air_k, flowing)
            channel.flags[rows[found]] = Flag.SPIKE
            if step_s < 3600:  # Hourly reports are rounded so coarsely that they repeat by chance.
                channel.flags[rows[point_checks.stuck(time_s[part], si, channel.role, quantity)]] = Flag.STUCK

    # Sun and focus change abruptly for good reasons, so they are judged knowing where the others failed.
    abrupt = [channel for channel in checked if channel.quantity in ("irradiance", "fraction")]
    failures = 2 * untimed.astype(np.int16)
    for channel in checked:
        if channel not in abrupt:
            mark_spikes(channel, untimed)
            failures += channel.flags == Flag.SPIKE.value
    for channel in abrupt:
        mark_spikes(channel, failures >= 2)

    repeats = bool((np.diff(time_s[order]) == 0).any())
    for channel in channels:
        channel.flags[untimed & (channel.flags == Flag.GOOD.value)] = Flag.NO_TIME
        channel.flags[backward & (channel.flags == Flag.GOOD.value)] = Flag.BACKWARD_TIME
        if repeats:
            rows = order[(channel.flags == Flag.GOOD.value)[order]]
            channel.flags[rows[1:][np.diff(time_s[rows]) == 0]] = Flag.REPEATED_TIME
    _report(channels, time_s, untimed, notes)
    return channels


def _mark_impossible(channel: Channel, step_s: float, notes: list[Message]) -> None:
    si = channel.si(step_s)
    wrong = point_checks.impossible(si, channel.role, channel.quantity or "")
    channel.flags[wrong] = Flag.IMPOSSIBLE
    sunlit = channel.role is not None and channel.quantity == "irradiance"
    if sunlit and wrong.sum() > max(3, _DAMAGED_SHARE * (np.abs(si) > 20).sum()):
        # The values that happen to fall in range are no more to be trusted than the rest.
        channel.flags[np.isfinite(si)] = Flag.IMPOSSIBLE
        notes.append(
            Message(
                "The irradiance in “{name}” is impossible: it reaches {peak:.0f} W/m², and sunlight stays "
                "under about 1,400. The column is damaged or in another unit, such as illuminance in lux, "
                "and is not used. Get the file again, or set its unit and scale.",
                name=channel.name,
                peak=float(si[np.nanargmax(np.abs(si))]),
            )
        )


def _report(channels: list[Channel], time_s: Array, untimed: Mask, notes: list[Message]) -> None:
    by_use = sorted(channels, key=lambda channel: channel.role is None)
    counts = {channel.name: channel.counts for channel in by_use}
    for flag in (Flag.CODE, Flag.IMPOSSIBLE, Flag.SPIKE, Flag.STUCK):
        if found := [f"{name} ({own[flag]})" for name, own in counts.items() if flag in own]:
            listed = ", ".join(found[:_LISTED] + ["…"] * (len(found) > _LISTED))
            notes.append(Message("Points flagged as {kind}: {columns}.", kind=flag.label, columns=listed))
    steps = np.diff(time_s)
    if count := int(untimed.sum()):
        notes.append(Message("Rows without a time are flagged and not used: {count}.", count=count))
    if count := int((steps == 0).sum()):
        notes.append(Message("Rows that repeat the time of the row before: {count}.", count=count))
    if count := int((steps < 0).sum()):
        notes.append(
            Message(
                "Places where the time runs backward: {count}. Rows are used in order of time, and those "
                "that are out of line or go over a time already logged are flagged.",
                count=count,
            )
        )
