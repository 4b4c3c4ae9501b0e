"""Typed calls of the birook.v1.Cluster service."""

import socket
from collections.abc import Iterator
from typing import TypeVar

import grpc
from google.protobuf.message import Message

from birook._access import Access
from birook._errors import AccessError, BirookError, InputError, UnavailableError

Answer = TypeVar("Answer", bound=Message)

SERVICE = "/birook.v1.Cluster/"
CALL_SECONDS = 300
OPTIONS = [
    # Every coordinator's certificate has this name. The certificate itself is what identifies it.
    ("grpc.ssl_target_name_override", "birook"),
    ("grpc.enable_http_proxy", 0),
    ("grpc.max_receive_message_length", 160 << 20),
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.keepalive_timeout_ms", 10_000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.max_reconnect_backoff_ms", 2_000),
]
ERRORS = {
    grpc.StatusCode.INVALID_ARGUMENT: InputError,
    grpc.StatusCode.NOT_FOUND: InputError,
    grpc.StatusCode.UNAUTHENTICATED: AccessError,
    grpc.StatusCode.PERMISSION_DENIED: AccessError,
}


class Channel:
    def __init__(self, access: Access) -> None:
        self._address = access.address
        self._metadata = (("authorization", f"Bearer {access.token}"),)
        credentials = grpc.ssl_channel_credentials(access.certificate.encode())
        self._channel = grpc.secure_channel(_target(access.address), credentials, OPTIONS)

    def close(self) -> None:
        self._channel.close()

    def call(self, method: str, request: Message, answer: type[Answer]) -> Answer:
        send = self._channel.unary_unary(SERVICE + method, type(request).SerializeToString, answer.FromString)
        try:
            return send(request, metadata=self._metadata, timeout=CALL_SECONDS)
        except grpc.RpcError as error:
            raise self._explain(error) from None

    def stream(self, method: str, request: Message, answer: type[Answer]) -> Iterator[Answer]:
        send = self._channel.unary_stream(
            SERVICE + method, type(request).SerializeToString, answer.FromString
        )
        answers = send(request, metadata=self._metadata)
        try:
            yield from answers
        except grpc.RpcError as error:
            raise self._explain(error) from None
        finally:
            answers.cancel()

    def _explain(self, error: grpc.RpcError) -> BirookError:
        if error.code() == grpc.StatusCode.UNAVAILABLE:
            return UnavailableError(f"no coordinator answers at {self._address} ({error.details()})")
        return ERRORS.get(error.code(), BirookError)(error.details())


def _target(address: str) -> str:
    """Many machines cannot resolve their own name."""
    host, _, port = address.rpartition(":")
    if host == socket.gethostname():
        try:
            socket.getaddrinfo(host, None)
        except OSError:
            return f"127.0.0.1:{port}"
    return f"dns:///{address}"
