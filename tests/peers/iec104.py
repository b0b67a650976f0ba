"""An IEC 60870-5-104 station whose frames Scapy reads and writes. Usage: python3 iec104.py PORT"""
import socket
import sys

from scapy.contrib.scada.iec104 import IEC104_U_Message, iec104_decode

server = socket.create_server(("127.0.0.1", int(sys.argv[1])))
print("ready", flush=True)
while True:
    with server.accept()[0] as master:
        frame = iec104_decode(master.recv(255))
        if frame.testfr_act and not frame.startdt_act:
            # A station may send a test of its own before it answers.
            master.sendall(bytes(IEC104_U_Message(testfr_act=1)) + bytes(IEC104_U_Message(testfr_con=1)))
