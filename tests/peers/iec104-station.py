"""An IEC 60870-5-104 station with points, whose frames Scapy writes. Usage: python3 iec104-station.py PORT

Each line of its input changes a point, and sends it: "ADDRESS FIELD=VALUE ...", with the names of Scapy's fields.
"""
import contextlib
import socket
import sys
import threading

from scapy.contrib.scada import iec104

COMMON_ADDRESS = 7
SPONTANEOUS, CONFIRMED, TERMINATED, INTERROGATED, UNKNOWN_ADDRESS = 3, 7, 10, 20, 46
POINTS = {
    101: iec104.IEC104_IO_M_SP_NA_1_IOA(spi_value=1),
    102: iec104.IEC104_IO_M_DP_TB_1_IOA(dpi_value=2),
    70001: iec104.IEC104_IO_M_ME_NC_1_IOA(scaled_value=7.5),
    202: iec104.IEC104_IO_M_ME_NB_1_IOA(scaled_value=-1200),
    203: iec104.IEC104_IO_M_ME_NA_1_IOA(normed_value=16384),
}
lock = threading.RLock()
masters = []


class Master:
    def __init__(self, connection):
        self.connection = connection
        self.sent = 0
        self.received = 0

    def send(self, message):
        with lock:
            message.tx_seq_num = self.sent
            message.rx_seq_num = self.received
            message.common_asdu_address = message.common_asdu_address or COMMON_ADDRESS
            self.sent += 1
            self.connection.sendall(bytes(message))

    def send_point(self, address, cause):
        POINTS[address].information_object_address = address
        self.send(iec104.IEC104_I_Message_SingleIOA(cot=cause, io=[POINTS[address]]))

    def answer_interrogation(self, request):
        def reply(cause, **more):
            objects = [iec104.IEC104_IO_C_IC_NA_1_IOA(qoi=20)]
            self.send(iec104.IEC104_I_Message_SingleIOA(cot=cause, io=objects, **more))

        self.received += 1
        if request.common_asdu_address != COMMON_ADDRESS:
            return reply(UNKNOWN_ADDRESS, ack=1, common_asdu_address=request.common_asdu_address)
        reply(CONFIRMED)
        for address in POINTS:
            self.send_point(address, INTERROGATED)
        sequence = [iec104.IEC104_IO_M_SP_NA_1(spi_value=value) for value in (1, 0, 1)]
        self.send(iec104.IEC104_I_Message_SeqIOA(cot=INTERROGATED, information_object_address=301, io=sequence))
        reply(TERMINATED)

    def serve(self):
        with self.connection, contextlib.suppress(ConnectionError):
            while header := self.connection.recv(2, socket.MSG_WAITALL):
                frame = iec104.iec104_decode(header + self.connection.recv(header[1], socket.MSG_WAITALL))
                if isinstance(frame, iec104.IEC104_U_Message):
                    confirmation = iec104.IEC104_U_Message(startdt_con=frame.startdt_act, testfr_con=frame.testfr_act)
                    self.connection.sendall(bytes(confirmation))
                elif isinstance(frame, iec104.IEC104_I_Message):
                    self.answer_interrogation(frame)


def accept(server):
    while True:
        masters.append(Master(server.accept()[0]))
        threading.Thread(target=masters[-1].serve, daemon=True).start()


threading.Thread(target=accept, args=(socket.create_server(("127.0.0.1", int(sys.argv[1]))),), daemon=True).start()
print("ready", flush=True)
for line in sys.stdin:
    point, *changes = line.split()
    for field, value in (change.split("=") for change in changes):
        setattr(POINTS[int(point)], field, int(value))
    masters[-1].send_point(int(point), SPONTANEOUS)
