"""The routes that respondents use. A page on any origin may call them."""

import time
from contextlib import nullcontext
from itertools import accumulate
from typing import NamedTuple

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from vldp_core.collector import clock
from vldp_core.collector.exchange_rules import ClientMessage, Snapshot
from vldp_core.collector.folder import Folder
from vldp_core.collector.http import admission, replies
from vldp_core.collector.http.admission import Quota
from vldp_core.collector.http.batching import Batcher, promptly
from vldp_core.collector.http.metrics import Metrics
from vldp_core.collector.intake import Intake, Reply
from vldp_core.collector.rejections import Cause, RejectionError
from vldp_core.collector.storage import Store
from vldp_core.network import routes
from vldp_core.network.invitations import Invitation

_BATCHES_PENDING, _LEAST_PENDING = 8, 32
_PENDING_PER_INVITATION = 8
_LOOKUPS_PENDING, _LOOKUPS_AT_ONCE, _LOOKUP_SECONDS = 4096, 256, 5
_LINGER_SECONDS = 0.05


class Step(NamedTuple):
    """One request of one item: the lengths of the frames in its body, and of its reply."""

    number: int
    frame_sizes: tuple[int, ...]
    size: int
    reply_size: int
    is_report: bool


def steps_of(folder: Folder) -> dict[tuple[int, str], Step]:
    """Key each step of a wave by its item, and by its number as a path spells it."""
    steps = {}
    for item, survey in enumerate(folder.questionnaire.items):
        sizes = survey.engine.sizes
        for number, size in enumerate(accumulate(sizes[::2])):
            is_report = 2 * number + 2 == len(sizes)
            steps[item, str(number)] = Step(
                number, sizes[::2], size, sizes[2 * number + 1], is_report
            )
    return steps


class RespondentRoutes:
    """As an ASGI app, it answers messages: a framework's requests would cost a tenth more."""

    def __init__(
        self, folder: Folder, store: Store, max_pending: int | None, timeout: float
    ) -> None:
        self.steps = steps_of(folder)
        whole = folder.questionnaire
        self._ask, self._has_waves, self._items = whole.ask, whole.has_waves, len(whole.items)
        self._numbers = {str(number): number for number in range(whole.waves.count * self._items)}
        self._store = store
        self._timeout = timeout
        self._checker = admission.InvitationChecker(folder)
        self._intake = Intake(folder, store)
        key = bytes(folder.signing_key.verify_key).hex()
        self._survey = replies.encode(
            {"survey": folder.questionnaire.to_dict(), "invitation_key": key}
        )

        batch = self._intake.batch_size
        pending = max_pending or max(_LEAST_PENDING, _BATCHES_PENDING * batch)
        self._quota = Quota(pending, _PENDING_PER_INVITATION)
        self._open_quota = Quota(max(1, pending // 2))
        self._lookup_quota = Quota(_LOOKUPS_PENDING, _PENDING_PER_INVITATION)
        self.metrics = Metrics(lambda: self._quota.taken)
        store.on_commit = self.metrics.lock.observe
        most_steps = max(step.number for step in self.steps.values()) + 1
        self._messages = Batcher(self._answer, most_steps * batch, _LINGER_SECONDS)
        self._lookups = Batcher(self._look_up, _LOOKUPS_AT_ONCE)

    async def survey(self, _: Request) -> Response:
        if not self._has_waves:
            return Response(self._survey, headers=replies.SHARED, media_type=replies.JSON)
        timed = b'%s,"now":%d}' % (self._survey[:-1], clock.now())
        return Response(timed, headers=replies.SHARED | replies.PRIVATE, media_type=replies.JSON)

    async def invitation(self, request: Request) -> Response:
        try:
            invitation = self._checker.check(admission.headers_of(request.scope))
            snapshot = await self._snapshot(invitation)
        except RejectionError as error:
            return replies.rejection(error, replies.SHARED)
        wave = snapshot.open_wave
        use = snapshot.participants[invitation.participant].use_of(invitation, self._ask, wave)
        bar = snapshot.bar(invitation, invitation.expired, wave)
        shown = bar.code if bar and use != "used" else use
        if bar is Cause.TOO_LATE or not (bar or self._checker.asked(invitation.participant, wave)):
            shown = "waiting"
        return replies.private({"state": shown}, replies.SHARED)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started, names = time.perf_counter(), scope["path_params"]
        item = self._numbers.get(names.get("item", "0"))
        if item is None or not (step := self.steps.get((item % self._items, names["step"]))):
            raise HTTPException(404, headers=replies.SHARED)
        try:
            reply = await self._submit(item, step, admission.headers_of(scope), receive)
        except RejectionError as error:
            self.metrics.count_message(error.status)
            if error.status < 500:
                self._intake.log.write(item, step.number, error)
            await replies.rejection(error, replies.SHARED)(scope, receive, send)
        else:
            self.metrics.count_answered(time.perf_counter() - started)
            await replies.send_frame(reply, send)

    async def _submit(
        self, item: int, step: Step, headers: admission.Headers, receive: Receive
    ) -> bytes:
        """Half of the quota is open to any invitation, and half kept for those that can add."""
        invitation, wave = self._checker.check(headers), item // self._items
        if item not in self._checker.asked(invitation.participant, wave):
            raise RejectionError(Cause.NOT_ASKED)
        admission.check_length(headers, step.size)
        participant, expired = invitation.participant, invitation.expired
        reserved = self._open_quota.full and not self._quota.full
        reserved = reserved and await self._can_add(invitation, wave)
        with nullcontext() if reserved else self._open_quota.take(), self._quota.take(participant):
            body = await admission.read_body(receive, step.size, self._timeout)
            frames = routes.split_frames(body, step.frame_sizes)
            message = ClientMessage(invitation, item, frames, step.is_report, expired, wave)
            reply = await self._messages.submit(message)
        if isinstance(reply, RejectionError):
            raise reply
        return reply

    async def _can_add(self, invitation: Invitation, wave: int) -> bool:
        snapshot = await self._snapshot(invitation)
        state = snapshot.participants[invitation.participant]
        bar = snapshot.bar(invitation, invitation.expired, wave)
        return state.use(self._ask, wave) != "used" and not bar

    async def _snapshot(self, invitation: Invitation) -> Snapshot:
        with self._lookup_quota.take(invitation.participant):
            return await promptly(self._lookups.submit(invitation.participant), _LOOKUP_SECONDS)

    def _look_up(self, participants: list[bytes]) -> list[Snapshot]:
        return [self._store.snapshot(participants)] * len(participants)

    def _answer(self, messages: list[ClientMessage]) -> list[Reply]:
        self.metrics.batch.observe(len(messages))
        return self._intake.answer(messages)
